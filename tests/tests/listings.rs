//! The public API of the generated crate is committed, so that a change of a schema shows in review.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use fieldbind_codegen::Config;
use quote::ToTokens;

/// Each line without its key, after the name of the type that it belongs to.
fn declarations(listing: &str) -> HashSet<String> {
    let mut owner = "";
    let lines = listing.lines().map(|line| line.split("  // ").next().unwrap());
    let qualified = lines.map(|line| {
        owner = if line.starts_with(' ') { owner } else { line };
        format!("{owner} {}", line.strip_prefix(' ').unwrap_or_default())
    });
    qualified.collect()
}

fn compare(path: &Path, current: &str) {
    if std::env::var_os("REFRESH").is_some() {
        fs::write(path, current).unwrap();
    }
    let stored = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let lost = &declarations(&stored) - &declarations(current);
    assert!(lost.is_empty(), "this breaks programs, which would lose {lost:#?}");
    assert!(
        stored == current,
        "{path:?} lacks what is new; run this test with REFRESH=1 to renew it"
    );
}

#[test]
fn the_listing_of_each_format_is_current() {
    for format in fieldbind_schemas::FORMATS {
        let config = format.schemas().fold(Config::new(), Config::schema);
        compare(&format.listing(), &config.keep_names(format.listing()).listing().unwrap());
    }
}

#[test]
fn the_listing_of_the_datapoint_types_is_current() {
    let table = fieldbind_schemas::dpt_table();
    let file = syn::parse_file(&fieldbind_codegen::dpt::generate(&table).unwrap()).unwrap();
    let mut listing = String::new();
    for item in &file.items {
        match item {
            syn::Item::Struct(it) => {
                listing += &format!("struct {}\n", it.ident);
                for field in
                    it.fields.iter().filter(|it| matches!(it.vis, syn::Visibility::Public(_)))
                {
                    let ty = field.ty.to_token_stream().to_string().replace(' ', "");
                    listing += &format!("  {}: {ty}\n", field.ident.to_token_stream());
                }
            }
            syn::Item::Enum(it) => {
                listing += &format!("enum {}\n", it.ident);
                listing.extend(it.variants.iter().map(|variant| format!("  {}\n", variant.ident)));
            }
            _ => {}
        }
    }
    compare(&table.with_file_name("api.txt"), &listing);
}
