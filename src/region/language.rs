//! What is known of languages by their 'filetype'.

const SUBTRACTING: &str = "ada awk c cpp cs cuda d dart elixir erlang fortran fsharp gdscript glsl go groovy \
    haskell java javascript javascriptreact julia kotlin lua matlab nim objc objcpp ocaml pascal perl php python \
    r ruby rust scala solidity sql swift systemverilog typescript typescriptreact verilog zig";

/// Whether `a-b` in its code is a subtraction, and never a name.
pub fn minus_subtracts(filetype: &str) -> bool {
    filetype.split('.').any(|part| SUBTRACTING.split(' ').any(|known| known == part))
}
