---The buffer's file on disk, to tell which lines have changed.
local errors = require("whittle.nvim.errors")
local system = require("whittle.engine.install.system")

local M = {}

---By a file's extension, the program with which Neovim's gzip plugin reads it.
local COMPRESSORS = {
  br = "brotli",
  bz2 = "bzip2",
  bz3 = "bzip3",
  gz = "gzip",
  lz = "lzip",
  lz4 = "lz4",
  lzma = "lzma",
  lzo = "lzop",
  xz = "xz",
  Z = "gzip",
  zst = "zstd",
}

local MOST_MS_TO_UNPACK = 10000

---The longer marks come first, since they start like the shorter.
local BYTE_ORDER_MARKS = {
  { "\255\254\0\0", "utf-32le" },
  { "\0\0\254\255", "utf-32be" },
  { "\255\254", "utf-16le" },
  { "\254\255", "utf-16be" },
}

---@return string
local function file_bytes()
  local name = vim.api.nvim_buf_get_name(0)
  if name:find("^%a[%w+.-]*://") then
    errors.raise("cannot tell which lines have changed: the buffer has no file on disk")
  elseif vim.fn.getftype(vim.fn.resolve(name)) ~= "file" then
    return ""
  end
  local bytes, program = vim.fn.readblob(name), COMPRESSORS[vim.fn.fnamemodify(name, ":e")]
  local path = program and system.on_path(program)
  if path then
    local unpacked = vim.system({ path, "-dc" }, { stdin = bytes }):wait(MOST_MS_TO_UNPACK)
    return unpacked.code == 0 and unpacked.stdout or bytes
  end
  return bytes
end

---@return string[]
local function readings()
  local bytes = file_bytes()
  if not bytes:find("[%z\27\128-\255]") then
    return { bytes }
  end
  local encodings = vim.split(vim.bo.fileencoding .. "," .. vim.go.fileencodings, ",", { trimempty = true })
  for _, mark in ipairs(BYTE_ORDER_MARKS) do
    if vim.startswith(bytes, mark[1]) then
      encodings = { mark[2] }
      break
    end
  end
  local texts = { bytes }
  for _, encoding in ipairs(encodings) do
    if not vim.list_contains({ "utf-8", "ucs-bom", "default" }, encoding) then
      texts[#texts + 1] = vim.iconv(bytes, encoding, "utf-8")
    end
  end
  return texts
end

---By buffer, its file as it was before a save that left some changed lines untidied.
---@type table<integer, string[]>
local held = {}

---Keeps the lines that have changed so far counting as changed after the coming write.
function M.hold()
  local buffer = vim.api.nvim_get_current_buf()
  held[buffer] = held[buffer] or readings()
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufUnload" }, {
    buffer = buffer,
    group = vim.api.nvim_create_augroup("whittle.saved." .. buffer, {}),
    callback = function()
      held[buffer] = nil
    end,
  })
end

function M.release()
  held[vim.api.nvim_get_current_buf()] = nil
end

---@return whittle.Saved
function M.answer()
  return { readings = held[vim.api.nvim_get_current_buf()] or readings() }
end

return M
