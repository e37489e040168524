//! A Neovim process, and blocking msgpack-RPC calls to it.

use std::io::{BufReader, Write};
use std::process::{self, ChildStdin, Command, Stdio};
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

use rmpv::Value;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const ENGINE: &str = env!("CARGO_BIN_EXE_whittle");

/// Only a hang takes this long.
const HANG: Duration = Duration::from_secs(60);

pub static NEOVIM: LazyLock<String> = LazyLock::new(|| {
    let mut script = Command::new("python3");
    let output =
        script.arg(format!("{ROOT}/scripts/neovim.py")).stderr(Stdio::inherit()).output().expect("python3");
    assert!(output.status.success(), "these tests need Neovim 0.11 or later");
    String::from_utf8(output.stdout).unwrap().trim_end().into()
});

pub struct Child {
    pub process: process::Child,
    input: ChildStdin,
    replies: mpsc::Receiver<Result<Value, Value>>,
}

impl Child {
    pub fn start(command: &mut Command) -> Self {
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("Neovim starts");
        let (input, mut output) =
            (process.stdin.take().unwrap(), BufReader::new(process.stdout.take().unwrap()));
        let (sender, replies) = mpsc::channel();
        std::thread::spawn(move || {
            while let Ok(Value::Array(mut message)) = rmpv::decode::read_value(&mut output) {
                if message[0].as_u64() == Some(1) {
                    let (result, error) = (message.remove(3), message.remove(2));
                    sender.send(if error.is_nil() { Ok(result) } else { Err(error) }).ok();
                }
            }
        });
        Self { process, input, replies }
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, arguments: Vec<Value>) -> Value {
        let arguments = Value::from(arguments);
        self.send(vec![0.into(), 0.into(), method.into(), arguments.clone()]);
        match self.replies.recv_timeout(HANG) {
            Ok(Ok(result)) => result,
            Ok(Err(error)) => panic!("{method}: {error}"),
            Err(error) => {
                panic!("{method}: no reply from Neovim ({error}) to {:.1500}", format!("{arguments}"))
            }
        }
    }

    fn send(&mut self, message: Vec<Value>) {
        let mut bytes = Vec::new();
        rmpv::encode::write_value(&mut bytes, &message.into()).unwrap();
        self.input.write_all(&bytes).unwrap();
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
