//! Inflates on a thread of its own while the caller parses, from the moment that a core is free for that.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SendError, Sender, SyncSender, channel, sync_channel};
use std::thread;

use crate::shared::threads::CoreClaim;

/// Below this, starting a thread costs more than it saves.
const SMALLEST: u64 = 2 << 20;
/// Inflating is faster in pieces that are much larger than its window of 32 KiB.
const CHUNK: usize = 120 << 10;
const CHUNKS_AHEAD: usize = 4;

/// Each thread takes an arena of the allocator, with 64 MiB of address space. So there is only one at a time.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// The right to have the thread.
struct ThreadPermit {
    _core: CoreClaim,
}

impl ThreadPermit {
    /// A thread without a core of its own would only make the reader wait for its turn.
    fn take() -> Option<Self> {
        let core = CoreClaim::take_free()?;
        (!IS_TAKEN.swap(true, Ordering::Relaxed)).then(|| Self { _core: core })
    }
}

impl Drop for ThreadPermit {
    fn drop(&mut self) {
        IS_TAKEN.store(false, Ordering::Relaxed);
    }
}

type Stream = Box<dyn Read + Send>;
type Chunk = io::Result<Vec<u8>>;

/// Buffers a stream of `size` bytes, and reads it on another thread where that is worth it and possible.
pub(crate) fn read_ahead(stream: Stream, size: u64) -> Stream {
    match size < SMALLEST {
        true => buffered(stream, size),
        false => Box::new(ReadAhead::Here {
            stream: BufReader::with_capacity(CHUNK, stream),
            left: size,
        }),
    }
}

enum ReadAhead {
    /// No core has been free so far.
    Here {
        stream: BufReader<Stream>,
        left: u64,
    },
    Elsewhere(Consumer),
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Self::Here { stream, left: SMALLEST.. } = self
            && stream.buffer().is_empty()
            && let Some(permit) = ThreadPermit::take()
            && let Some(consumer) = hand_over(stream.get_mut(), permit)
        {
            *self = Self::Elsewhere(consumer);
        }
        match self {
            Self::Here { stream, left } => {
                stream.read(buffer).inspect(|&count| *left = left.saturating_sub(count as u64))
            }
            Self::Elsewhere(consumer) => consumer.read(buffer),
        }
    }
}

/// Moves the stream to a new thread. It stays in its place if none can be started.
fn hand_over(stream: &mut Stream, permit: ThreadPermit) -> Option<Consumer> {
    // A failed spawn drops its closure, so the stream follows only once the thread runs.
    let (giver, given) = sync_channel(1);
    let (sender, chunks) = sync_channel(CHUNKS_AHEAD);
    let (spent, spare) = channel();
    let work = move || given.recv().map(|stream| produce(stream, &sender, &spare));
    drop(thread::Builder::new().spawn(work));
    if let Err(SendError(returned)) = giver.send(std::mem::replace(stream, Box::new(io::empty()))) {
        *stream = returned;
        return None;
    }
    Some(Consumer { chunks, spent, current: Cursor::default(), _permit: permit })
}

/// Has a stream of `size` bytes inflated in large pieces, on the thread that reads it.
pub(crate) fn buffered(stream: Stream, size: u64) -> Stream {
    Box::new(BufReader::with_capacity(size.min(CHUNK as u64) as usize, stream))
}

/// Ends with the stream, or as soon as the consumer is gone.
fn produce(mut stream: Stream, sender: &SyncSender<Chunk>, spare: &Receiver<Vec<u8>>) {
    loop {
        let mut chunk = spare.try_recv().unwrap_or_default();
        chunk.resize(CHUNK, 0);
        let (mut filled, mut outcome) = (0, Ok(CHUNK));
        while filled < CHUNK && matches!(outcome, Ok(1..)) {
            outcome = match stream.read(&mut chunk[filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                outcome => outcome.inspect(|count| filled += count),
            };
        }
        chunk.truncate(filled);
        if filled > 0 && sender.send(Ok(chunk)).is_err() {
            return;
        }
        match outcome {
            Ok(0) => return,
            Ok(_) => {}
            Err(error) => return drop(sender.send(Err(error))),
        }
    }
}

struct Consumer {
    chunks: Receiver<Chunk>,
    /// Takes each chunk back, because fresh memory is slow to touch.
    spent: Sender<Vec<u8>>,
    current: Cursor<Vec<u8>>,
    _permit: ThreadPermit,
}

impl Read for Consumer {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.fill_buf()?.is_empty() {
            drop(self.spent.send(std::mem::take(&mut self.current).into_inner()));
            self.current = Cursor::new(self.chunks.recv().unwrap_or(Ok(Vec::new()))?);
        }
        self.current.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Broken;

    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("bad checksum"))
        }
    }

    #[test]
    fn all_bytes_come_in_order_and_then_the_error() {
        let bytes: Vec<u8> = (0..3_000_001_u32).map(|at| (at % 251) as u8).collect();
        let (stream, mut read) = (Cursor::new(bytes.clone()).chain(Broken), Vec::new());
        let error = read_ahead(Box::new(stream), SMALLEST).read_to_end(&mut read).unwrap_err();
        assert_eq!(error.to_string(), "bad checksum");
        assert!(read == bytes);
    }

    #[test]
    fn nothing_is_lost_if_a_core_becomes_free_on_the_way() {
        let bytes: Vec<u8> = (0..3_000_001_u32).map(|at| (at % 251) as u8).collect();
        let all_cores: Vec<_> =
            (0..crate::shared::threads::cores()).map(|_| CoreClaim::take()).collect();
        let mut stream = read_ahead(Box::new(Cursor::new(bytes.clone())), bytes.len() as u64);
        let mut read = vec![0; CHUNK + 1];
        stream.read_exact(&mut read).unwrap();
        drop(all_cores);
        stream.read_to_end(&mut read).unwrap();
        assert!(read == bytes);
    }
}
