---The editor's state that decides what a pattern matches and what a word is.
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")
local scratch = require("whittle.nvim.scratch")

local M = {}

---In the order of the bits of `Table` in `src/text/class.rs`.
local CLASSES = { "\\k", "\\i", "\\f", "\\p" }

---@type table<string, string>
local known_tables = {}

---Neovim itself classifies the characters below 256, so that no option needs parsing.
---@return string
local function tables()
  local options =
    table.concat({ vim.bo.iskeyword, tostring(vim.bo.lisp), vim.go.isident, vim.go.isfname, vim.go.isprint }, "\n")
  if not known_tables[options] then
    local classes, bytes = vim.tbl_map(vim.regex, CLASSES), {}
    for code = 0, 255 do
      -- Vim holds a NUL in the text as the character 10.
      local char, bits = vim.fn.nr2char(code == 0 and 10 or code), 0
      for index, class in ipairs(classes) do
        bits = bits + (class:match_str(char) and bit.lshift(1, index - 1) or 0)
      end
      bytes[code + 1] = string.char(bits)
    end
    known_tables[options] = table.concat(bytes)
  end
  return known_tables[options]
end

---@param options whittle.Options
---@return whittle.Settings
function M.for_key(options)
  return { tables = tables(), regex = options.regex, filetype = vim.bo.filetype }
end

---@param options whittle.Options
---@return whittle.Settings
function M.for_command(options)
  return vim.tbl_extend("error", M.for_key(options), {
    magic = vim.go.magic,
    ignorecase = vim.go.ignorecase,
    smartcase = vim.go.smartcase,
    regexpengine = vim.go.regexpengine,
    literal_collections = vim.go.cpoptions:find("l") ~= nil,
    last_search = vim.fn.getreg("/"),
  })
end

---A file that stays on disk has the global 'iskeyword', as for `:vimgrep`.
---@return string
function M.global_tables()
  return scratch.call(function()
    return scoped.with_options(vim.bo, { iskeyword = vim.go.iskeyword }, tables)
  end)
end

---@param options whittle.Options
---@return whittle.Blanks
function M.for_blanks(options)
  local own, editorconfig = config.blanks(options), vim.b.editorconfig
  return {
    most = own.most == false and vim.v.maxcol or own.most or 2,
    unicode = own.unicode,
    are_kept = vim.bo.binary or (type(editorconfig) == "table" and editorconfig.trim_trailing_whitespace == "false"),
    continue_paragraphs = vim.bo.formatoptions:find("w") ~= nil,
    spared_row = vim.fn.mode(1):find("^n?[iR]") and editor.cursor()[1] or nil,
  }
end

return M
