//! A file without its line ends, which mean nothing in STEP and may fall inside any word.

pub(super) struct Unwrapped {
    pub(super) bytes: Vec<u8>,
    /// Where each line but the first starts.
    starts: Vec<usize>,
}

impl Unwrapped {
    pub(super) fn of(content: &[u8]) -> Self {
        let (mut bytes, mut starts, mut done) = (Vec::with_capacity(content.len()), Vec::new(), 0);
        for end in memchr::memchr2_iter(b'\n', b'\r', content) {
            bytes.extend_from_slice(&content[done..end]);
            done = end + 1;
            if !content[end..].starts_with(b"\r\n") {
                starts.push(bytes.len());
            }
        }
        bytes.extend_from_slice(&content[done..]);
        Self { bytes, starts }
    }

    /// The line of the file, counted from 1, that held a byte.
    pub(super) fn line_at(&self, offset: usize) -> usize {
        1 + self.starts.partition_point(|&start| start <= offset)
    }
}
