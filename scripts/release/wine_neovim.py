"""Stands for `nvim` in the tests, and runs the Neovim for Windows that its first argument names.

Under Wine, `--embed` does not work on a Unix pipe, so this relays the messages over a local socket.
"""

import os
import socket
import subprocess
import sys
import threading

# The tests end this process with a signal that cannot be caught, and Neovim has to go with it.
DIES_WITH_US = ["setpriv", "--pdeathsig=KILL"]


def forward_input(connection: socket.socket) -> None:
    while data := os.read(0, 1 << 16):
        connection.sendall(data)


def main(program: str, *arguments: str) -> None:
    # These would lead Neovim to Linux's files and programs.
    env = {name: value for name, value in os.environ.items() if name not in ("VIM", "VIMRUNTIME", "SHELL")}
    if "--embed" not in arguments:
        os.execvpe("wine", ["wine", program, *arguments], env)
    server = socket.create_server(("127.0.0.1", 0))
    server.settimeout(60)
    address = f"127.0.0.1:{server.getsockname()[1]}"
    connect = f"autocmd VimEnter * call sockconnect('tcp', '{address}', #{{ rpc: v:true }})"
    command = ["wine", program, "--cmd", connect, *(argument for argument in arguments if argument != "--embed")]
    silent = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    subprocess.Popen([*DIES_WITH_US, *command], env=env, **silent)
    connection, _ = server.accept()
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    threading.Thread(target=forward_input, args=[connection], daemon=True).start()
    while data := connection.recv(1 << 16):
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main(*sys.argv[1:])
