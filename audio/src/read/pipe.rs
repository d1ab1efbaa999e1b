//! A pipe that remembers its latest bytes, so that a parser can look ahead and come back.

use crate::interrupt;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// More than any parser looks ahead.
const MEMORY_BYTES: usize = 2 << 20;
/// What a pipe holds on Linux.
const BLOCK_BYTES: usize = 64 << 10;
/// How soon an interrupt is noticed while the pipe is idle.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct Pipe {
    /// In a mutex only because Symphonia wants its sources to be `Sync`.
    blocks: Mutex<Receiver<io::Result<Vec<u8>>>>,
    recent: Vec<u8>,
    /// The position of the first of `recent`.
    start: u64,
    position: u64,
}

impl Pipe {
    /// Reads on a thread of its own, since an interrupt does not end a read that is waiting.
    pub fn new(mut source: impl Read + Send + 'static) -> Self {
        let (sender, blocks) = mpsc::sync_channel(1);
        thread::spawn(move || {
            let mut buffer = vec![0; BLOCK_BYTES];
            loop {
                let block = match source.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    outcome => outcome.map(|count| buffer[..count].to_vec()),
                };
                if sender.send(block).is_err() {
                    return;
                }
            }
        });
        Self {
            blocks: Mutex::new(blocks),
            recent: Vec::new(),
            start: 0,
            position: 0,
        }
    }

    fn next_block(&mut self) -> io::Result<Option<Vec<u8>>> {
        let blocks = self.blocks.get_mut();
        let blocks = blocks.unwrap_or_else(PoisonError::into_inner);
        loop {
            interrupt::check()?;
            match blocks.recv_timeout(PATIENCE) {
                Ok(block) => return block.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.position >= self.start + self.recent.len() as u64 {
            let Some(block) = self.next_block()? else {
                return Ok(0);
            };
            if self.recent.len() >= 2 * MEMORY_BYTES {
                self.recent.drain(..MEMORY_BYTES);
                self.start += MEMORY_BYTES as u64;
            }
            self.recent.extend(block);
        }
        let count = (&self.recent[(self.position - self.start) as usize..]).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Pipe {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            SeekFrom::Start(position) if position >= self.start => self.position = position,
            _ => {
                let advice = "a pipe cannot go back to the audio; save it to a file first";
                return Err(io::Error::new(ErrorKind::NotSeekable, advice));
            }
        }
        Ok(self.position)
    }
}
