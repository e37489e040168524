//! Standard input and output as asynchronous streams. tokio's own hop to another thread for each
//! read and write, which a key would feel.

use std::io;

use futures_util::io::AllowStdIo;
use tokio::io::AsyncRead;
use tokio_util::compat::{Compat, TokioAsyncReadCompatExt};

/// It may block, since Neovim reads whenever it waits for a reply. Watching the socket for room
/// would wake the engine once more for each request.
pub type Writer = AllowStdIo<io::Stdout>;

pub fn writer() -> Writer {
    AllowStdIo::new(io::stdout())
}

type Input = Box<dyn AsyncRead + Send + Unpin>;

pub fn reader() -> Compat<Input> {
    #[cfg(unix)]
    if let Ok(input) = pollable_input() {
        return input.compat();
    }
    (Box::new(tokio::io::stdin()) as Input).compat()
}

/// Neovim 0.12 gives a job a pipe for each stream, and 0.11 a socket.
#[cfg(unix)]
fn pollable_input() -> io::Result<Input> {
    use std::os::fd::AsFd;

    let duplicate = || io::stdin().as_fd().try_clone_to_owned();
    if let Ok(pipe) = tokio::net::unix::pipe::Receiver::from_owned_fd(duplicate()?) {
        return Ok(Box::new(pipe));
    }
    let socket = std::os::unix::net::UnixStream::from(duplicate()?);
    socket.local_addr()?;
    socket.set_nonblocking(true)?;
    Ok(Box::new(tokio::net::UnixStream::from_std(socket)?))
}
