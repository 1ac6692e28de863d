//! Turns a project password into the keys that its zip archive may have been encrypted with.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::block_api::compress256;
use sha2::{Digest, Sha256};

/// Unchanged since schema 21.
const SALT: &[u8] = b"21.project.ets.knx.org";
const ROUNDS: u32 = 65_536;
/// The state of SHA-256 before its first block (FIPS 180-4, 5.3.3).
const INITIAL_STATE: [u32; 8] = [
    0x6A09_E667,
    0xBB67_AE85,
    0x3C6E_F372,
    0xA54F_F53A,
    0x510E_527F,
    0x9B05_688C,
    0x1F83_D9AB,
    0x5BE0_CD19,
];

/// The key that ETS 6 derives, then the password itself, as a zip tool would use it.
pub(super) fn aes_keys(password: &str) -> Vec<Vec<u8>> {
    let utf16: Vec<u8> = password.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let derived = derive(&utf16, ROUNDS);
    vec![STANDARD.encode(derived).into_bytes(), password.into()]
}

/// PBKDF2 with HMAC-SHA-256, for one block of output (RFC 8018, 5.2).
///
/// The crate `pbkdf2` does the first round. It would copy and pad its buffers anew in each further one, which takes
/// a third of the time, and this is the longest step in opening most protected projects.
fn derive(password: &[u8], rounds: u32) -> [u8; 32] {
    // RFC 2104: a key is hashed if it is longer than a block, and then filled up with zeros.
    let mut key = [0; 64];
    match key.get_mut(..password.len()) {
        Some(start) => start.copy_from_slice(password),
        None => key[..32].copy_from_slice(&Sha256::digest(password)),
    }
    let [inner, outer] = [0x36, 0x5C].map(|pad| {
        let mut state = INITIAL_STATE;
        compress256(&mut state, &[key.map(|byte| byte ^ pad)]);
        state
    });
    let first = pbkdf2::pbkdf2_hmac_array::<Sha256, 32>(password, SALT, 1);
    // Each hash is of the padded key and a digest, so the padding of its last block is always the same.
    let mut block = [0; 64];
    block[..32].copy_from_slice(&first);
    block[32] = 0x80;
    block[56..].copy_from_slice(&(8 * (64 + 32_u64)).to_be_bytes());
    let mut hash_block = |mut state: [u32; 8]| {
        compress256(&mut state, std::slice::from_ref(&block));
        block[..32].copy_from_slice(state.map(u32::to_be_bytes).as_flattened());
        state
    };
    // The rounds are summed as words, which is a tenth faster than as bytes.
    let mut sum = [0; 8];
    for _ in 1..rounds {
        hash_block(inner);
        let digest = hash_block(outer);
        sum = std::array::from_fn(|at| sum[at] ^ digest[at]);
    }
    std::array::from_fn(|at| first[at] ^ sum[at / 4].to_be_bytes()[at % 4])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derives_the_key_of_ets_6() {
        assert_eq!(aes_keys("test")[0], b"2+IIP7ErCPPKxFjJXc59GFx2+w/1VTLHjJ2duc04CYQ=");
    }

    #[test]
    fn agrees_with_the_crate_for_passwords_of_any_length() {
        for length in 0..140 {
            let password = Vec::from_iter(1..=length);
            let expected = pbkdf2::pbkdf2_hmac_array::<Sha256, 32>(&password, SALT, 5);
            assert_eq!(derive(&password, 5), expected, "{length}");
        }
    }
}
