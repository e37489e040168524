---`make protocol` generates this file; change `src/key/actions.rs`.

-- stylua: ignore
---@type table<string, whittle.Action>
return {
  ["w"] = { kind = "motion", modes = "nxoi", direction = "forward", key = "w", twin = "w", is_inclusive = false, insert_twin = "<S-Right>" },
  ["b"] = { kind = "motion", modes = "nxoi", direction = "backward", key = "b", twin = "b", is_inclusive = false, insert_twin = "<S-Left>" },
  ["e"] = { kind = "motion", modes = "nxoi", direction = "forward", key = "e", twin = "e", is_inclusive = true },
  ["ge"] = { kind = "motion", modes = "nxoi", direction = "backward", key = "ge", twin = "ge", is_inclusive = true },
  ["iw"] = { kind = "object", modes = "xo", direction = "forward", key = "iv", twin = "iw", is_inclusive = true },
  ["aw"] = { kind = "object", modes = "xo", direction = "forward", key = "av", twin = "aw", is_inclusive = true },
  ["edge-next"] = { kind = "motion", modes = "nxoi", direction = "forward", key = "<C-Right>", is_inclusive = false },
  ["edge-prev"] = { kind = "motion", modes = "nxoi", direction = "backward", key = "<C-Left>", is_inclusive = false },
  ["select-next"] = { kind = "selection", modes = "nixs", direction = "forward", key = "<C-S-Right>", is_inclusive = false },
  ["select-prev"] = { kind = "selection", modes = "nixs", direction = "backward", key = "<C-S-Left>", is_inclusive = false },
  ["delete-to-word"] = { kind = "deletion", modes = "ni", direction = "forward", key = "<M-d>", is_inclusive = false },
  ["delete-back"] = { kind = "edit", modes = "ic", direction = "backward", key = "<M-BS>", is_inclusive = false, insert_twin = "<C-S-w>", cmdline_twin = "<C-w>" },
  ["backspace"] = { kind = "edit", modes = "i", direction = "forward", is_inclusive = false, insert_twin = "<BS>" },
  ["till"] = { kind = "till", modes = "nxo", direction = "forward", key = "<M-t>", is_inclusive = false },
  ["till-back"] = { kind = "till", modes = "nxo", direction = "backward", key = "<M-T>", is_inclusive = false },
  ["squeeze-here"] = { kind = "edit", modes = "ni", direction = "forward", key = "<M-o>", is_inclusive = false },
  ["one-space"] = { kind = "edit", modes = "ni", direction = "forward", key = "<M-Space>", is_inclusive = false },
  ["find-next"] = { kind = "find", modes = "nxo", direction = "forward", key = "]!", is_inclusive = false },
  ["find-prev"] = { kind = "find", modes = "nxo", direction = "backward", key = "[!", is_inclusive = false },
  ["sub-everywhere"] = { kind = "everywhere", modes = "n", direction = "forward", key = "g&", is_inclusive = false },
  ["case-snake"] = { kind = "edit", modes = "nx", direction = "forward", key = "crs", key_modes = "n", is_inclusive = false },
  ["case-camel"] = { kind = "edit", modes = "nx", direction = "forward", key = "crc", key_modes = "n", is_inclusive = false },
  ["case-pascal"] = { kind = "edit", modes = "nx", direction = "forward", key = "crp", key_modes = "n", is_inclusive = false },
  ["case-constant"] = { kind = "edit", modes = "nx", direction = "forward", key = "cru", key_modes = "n", is_inclusive = false },
  ["case-kebab"] = { kind = "edit", modes = "nx", direction = "forward", key = "crk", key_modes = "n", is_inclusive = false },
  ["case-title"] = { kind = "edit", modes = "nx", direction = "forward", key = "crt", key_modes = "n", is_inclusive = false },
  ["case-words"] = { kind = "edit", modes = "nx", direction = "forward", key = "cr<Space>", key_modes = "n", is_inclusive = false },
  ["case-dot"] = { kind = "edit", modes = "nx", direction = "forward", key = "cr.", key_modes = "n", is_inclusive = false },
}
