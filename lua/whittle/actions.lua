---`make protocol` generates this file; change `src/key/actions.rs`.

-- stylua: ignore
---@type table<string, whittle.Action>
return {
  ["w"] = { kind = "motion", desc = "to the start of the next subword", modes = "nxoi", direction = "forward", key = "w", twin = "w", is_inclusive = false, insert_twin = "<S-Right>" },
  ["b"] = { kind = "motion", desc = "back to the start of a subword", modes = "nxoi", direction = "backward", key = "b", twin = "b", is_inclusive = false, insert_twin = "<S-Left>" },
  ["e"] = { kind = "motion", desc = "to the end of a subword", modes = "nxoi", direction = "forward", key = "e", twin = "e", is_inclusive = true },
  ["ge"] = { kind = "motion", desc = "back to the end of the previous subword", modes = "nxoi", direction = "backward", key = "ge", twin = "ge", is_inclusive = true },
  ["iw"] = { kind = "object", desc = "inner subword", modes = "xo", direction = "forward", key = "iv", twin = "iw", is_inclusive = true },
  ["aw"] = { kind = "object", desc = "a subword with its separator", modes = "xo", direction = "forward", key = "av", twin = "aw", is_inclusive = true },
  ["edge-next"] = { kind = "motion", desc = "to the next start or end of a subword", modes = "nxoi", direction = "forward", key = "<C-Right>", is_inclusive = false },
  ["edge-prev"] = { kind = "motion", desc = "to the previous start or end of a subword", modes = "nxoi", direction = "backward", key = "<C-Left>", is_inclusive = false },
  ["select-next"] = { kind = "selection", desc = "select to the next start or end of a subword", modes = "nixs", direction = "forward", key = "<C-S-Right>", is_inclusive = false },
  ["select-prev"] = { kind = "selection", desc = "select to the previous start or end of a subword", modes = "nixs", direction = "backward", key = "<C-S-Left>", is_inclusive = false },
  ["delete-to-word"] = { kind = "deletion", desc = "delete up to the next subword", modes = "ni", direction = "forward", key = "<M-d>", is_inclusive = false },
  ["delete-back"] = { kind = "edit", desc = "delete the subword before the cursor", modes = "ic", direction = "backward", key = "<M-BS>", is_inclusive = false, insert_twin = "<C-S-w>", cmdline_twin = "<C-w>" },
  ["backspace"] = { kind = "edit", desc = "delete back by one indent or character", modes = "i", direction = "forward", is_inclusive = false, insert_twin = "<BS>" },
  ["till"] = { kind = "till", desc = "till before a character, across lines", modes = "nxo", direction = "forward", key = "<M-t>", is_inclusive = false },
  ["till-back"] = { kind = "till", desc = "back till after a character, across lines", modes = "nxo", direction = "backward", key = "<M-T>", is_inclusive = false },
  ["squeeze-here"] = { kind = "edit", desc = "squeeze the blank lines at the cursor", modes = "ni", direction = "forward", key = "<M-o>", is_inclusive = false },
  ["one-space"] = { kind = "edit", desc = "make one space of the blanks at the cursor", modes = "ni", direction = "forward", key = "<M-Space>", is_inclusive = false },
  ["find-next"] = { kind = "find", desc = "repeat the last :Whittle find downward", modes = "nxo", direction = "forward", key = "]!", is_inclusive = false },
  ["find-prev"] = { kind = "find", desc = "repeat the last :Whittle find upward", modes = "nxo", direction = "backward", key = "[!", is_inclusive = false },
  ["sub-everywhere"] = { kind = "everywhere", desc = "repeat the last substitution on all lines", modes = "n", direction = "forward", key = "g&", is_inclusive = false },
  ["case-snake"] = { kind = "edit", desc = "change to snake_case", modes = "nx", direction = "forward", key = "crs", key_modes = "n", is_inclusive = false },
  ["case-camel"] = { kind = "edit", desc = "change to camelCase", modes = "nx", direction = "forward", key = "crc", key_modes = "n", is_inclusive = false },
  ["case-pascal"] = { kind = "edit", desc = "change to PascalCase", modes = "nx", direction = "forward", key = "crp", key_modes = "n", is_inclusive = false },
  ["case-constant"] = { kind = "edit", desc = "change to CONSTANT_CASE", modes = "nx", direction = "forward", key = "cru", key_modes = "n", is_inclusive = false },
  ["case-kebab"] = { kind = "edit", desc = "change to kebab-case", modes = "nx", direction = "forward", key = "crk", key_modes = "n", is_inclusive = false },
  ["case-title"] = { kind = "edit", desc = "change to Title Case", modes = "nx", direction = "forward", key = "crt", key_modes = "n", is_inclusive = false },
  ["case-words"] = { kind = "edit", desc = "change to separate words", modes = "nx", direction = "forward", key = "cr<Space>", key_modes = "n", is_inclusive = false },
  ["case-dot"] = { kind = "edit", desc = "change to dot.case", modes = "nx", direction = "forward", key = "cr.", key_modes = "n", is_inclusive = false },
}
