//! Regular expressions, against appendix F of XSD 1.0 part 2.

use fieldbind_support::internal::{SimpleType, xs};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn with_pattern(pattern: &str) -> SimpleType {
    SimpleType::restriction(&xs::STRING).patterns(vec![&*pattern.to_owned().leak()].leak())
}

#[track_caller]
fn assert_pattern(pattern: &str, matching: &[&str], others: &[&str]) {
    let simple_type = with_pattern(pattern);
    assert_eq!(simple_type.verify(), Ok(()));
    for (texts, expected) in [(matching, true), (others, false)] {
        for text in texts {
            assert_eq!(simple_type.check(text, &()).is_ok(), expected, "{text:?}");
        }
    }
}

#[test]
fn a_pattern_matches_the_whole_text() {
    assert_pattern("a|bc", &["a", "bc"], &["ab", "abc", "a\n", ""]);
    assert_pattern("", &[""], &["a"]);
    assert_pattern("(a|)()b", &["ab", "b"], &["a"]);
    assert_pattern("^a$", &["^a$"], &["a"]);
}

#[test]
fn quantifiers() {
    assert_pattern("a?b*c+", &["c", "abbcc"], &["aac", "ab"]);
    assert_pattern(
        "(ab){2}c{0}d{1,}e{0,2}",
        &["ababd", "ababddee"],
        &["abd", "ababcd", "ababdeee"],
    );
}

#[test]
fn escapes() {
    assert_pattern(".", &["a", "\t", "😀", "\u{2028}"], &["\n", "\r", ""]);
    assert_pattern(r"\s", &[" ", "\t", "\n", "\r"], &["\u{A0}", "\u{B}"]);
    assert_pattern(r"\d\D", &["1a", "٣½"], &["11", "½a"]);
    assert_pattern(r"\w", &["a", "é", "$", "+"], &["_", "-", " ", "\u{A0}", "\u{E000}"]);
    assert_pattern(r"\i\c*", &["_a-1", ":é·"], &["1", "a b", "×"]);
    assert_pattern(r"\n\t\\\|\.\-\^\{\[", &["\n\t\\|.-^{["], &[]);
}

#[test]
fn classes() {
    assert_pattern("[a-z-[aeiou-[u]]]", &["b", "u"], &["a", "-"]);
    assert_pattern("[^a-c-[x]]", &["d", "é", "\n"], &["a", "x"]);
    assert_pattern("[-a][a-][a-c-_]", &["---", "aa_"], &["aad"]);
    assert_pattern("[+--[+]]", &["-"], &["+", ","]);
    assert_pattern("[a&&b~~^.]", &["&", "~", "^", "."], &["c"]);
    assert_pattern("[a-[a]]?", &[""], &["a"]);
    assert_pattern(r"[\i-[:]][α-γ]β", &["éαβ", "βββ"], &[":αβ", "aδβ", "aαγ"]);
}

#[test]
fn categories_and_blocks() {
    assert_pattern(r"\p{Lu}\P{L}", &["É1"], &["é1", "Éa"]);
    assert_pattern(
        r"\p{Zl}\p{Sc}\p{Co}\p{Cn}",
        &["\u{2028}€\u{E000}\u{378}"],
        &["\u{2029}€\u{E000}\u{378}"],
    );
    assert_pattern(r"\p{IsGreek}\P{IsBasicLatin}", &["Ωé"], &["Ωe", "Жé"]);
    assert_pattern(r"\p{IsSpecials}", &["\u{FEFF}", "\u{FFFD}"], &["\u{FF00}"]);
    assert_pattern(r"\p{IsHighSurrogates}|a", &["a"], &["😀"]);
    for category in
        "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp".split(' ')
    {
        assert_pattern(&format!(r"\P{{{category}}}"), &["+"], &[]);
    }
    for category in "S Sm Sc Sk So C Cc Cf Co Cn".split(' ') {
        assert_pattern(&format!(r"\P{{{category}}}"), &["a"], &[]);
    }
}

#[test]
fn long_repetitions_of_large_classes() {
    assert_pattern(r"\c{1,255}", &[&"é".repeat(255)], &[&"é".repeat(256)]);
    assert_pattern(r"[\w\s]{0,4000}", &[&"語".repeat(4000)], &[&"a".repeat(4001)]);
}

#[test]
fn invalid_patterns() {
    let invalid = r"( a) [a [] [^] a] *a a** a*? a{1}{2} a{,2} a{2,1} a{+1} a{1 (?:a) [z-a] [a-\d] [[a]] [a-[b]c]
        \ \b \1 \x41 \p \p{} \p{Lx} \p{Greek} \p{IsNothing} (a{9999}){9999}";
    let nested = format!("{}{}", "(".repeat(100_000), ")".repeat(100_000));
    for pattern in invalid.split_whitespace().chain([nested.as_str()]) {
        let simple_type = with_pattern(pattern);
        assert!(simple_type.verify().is_err() && simple_type.check("a", &()).is_err(), "{pattern}");
    }
    assert_pattern(&format!("{}c{}", "(a|b".repeat(50), ")*".repeat(50)), &["ba"], &["c"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn a_small_pattern_compiles_or_has_a_syntax_error(pattern in r"[-aéi1,.^|?*(){}\[\]\\]{0,7}") {
        let simple_type = with_pattern(&pattern);
        assert!(!simple_type.verify().is_err_and(|sentence| sentence.ends_with("too large")));
        let _ = simple_type.check("aé", &());
    }
}
