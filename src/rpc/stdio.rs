//! Standard input and output as asynchronous streams.

use std::io;

use tokio::io::{AsyncRead, AsyncWrite};
use tokio_util::compat::{Compat, TokioAsyncReadCompatExt, TokioAsyncWriteCompatExt};

pub type Reader = Compat<Box<dyn AsyncRead + Send + Unpin>>;
pub type Writer = Compat<Box<dyn AsyncWrite + Send + Unpin>>;

pub fn open() -> io::Result<(Reader, Writer)> {
    // tokio's own streams hop to another thread for each read and write, which a key would feel.
    #[cfg(unix)]
    if let (Ok(input), Ok(output)) = (socket(io::stdin()), socket(io::stdout())) {
        return Ok(boxed(input, output));
    }
    Ok(boxed(tokio::io::stdin(), tokio::io::stdout()))
}

fn boxed(
    input: impl AsyncRead + Send + Unpin + 'static,
    output: impl AsyncWrite + Send + Unpin + 'static,
) -> (Reader, Writer) {
    let input: Box<dyn AsyncRead + Send + Unpin> = Box::new(input);
    let output: Box<dyn AsyncWrite + Send + Unpin> = Box::new(output);
    (input.compat(), output.compat_write())
}

/// On Unix, libuv gives a job sockets for its streams. Anything else is refused.
#[cfg(unix)]
fn socket(stream: impl std::os::fd::AsFd) -> io::Result<tokio::net::UnixStream> {
    let socket = std::os::unix::net::UnixStream::from(stream.as_fd().try_clone_to_owned()?);
    socket.local_addr()?;
    socket.set_nonblocking(true)?;
    tokio::net::UnixStream::from_std(socket)
}
