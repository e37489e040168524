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
    if let Ok(socket) = input_socket() {
        return (Box::new(socket) as Input).compat();
    }
    (Box::new(tokio::io::stdin()) as Input).compat()
}

/// On Unix, libuv gives a job a socket for each stream. Anything else is refused.
#[cfg(unix)]
fn input_socket() -> io::Result<tokio::net::UnixStream> {
    use std::os::fd::AsFd;

    let socket = std::os::unix::net::UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    socket.local_addr()?;
    socket.set_nonblocking(true)?;
    tokio::net::UnixStream::from_std(socket)
}
