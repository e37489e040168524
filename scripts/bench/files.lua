-- Across the files of a tree that has the word `curbuf`, such as Vim's source, or of a generated one.
local bench, inputs = require("harness"), require("inputs")

if not bench.is_wanted("files: list") and not bench.is_wanted("files: sub") then
  return
end

local tree = arg[5] or ""
if tree == "" then
  tree = vim.fn.tempname()
  local code = vim.fn.readfile(inputs.code(300))
  for number = 1, 4000 do
    local folder = ("%s/%d"):format(tree, number % 50)
    vim.fn.mkdir(folder, "p")
    local uses = vim.split(("int *p = curbuf;\n"):rep(number % 32 == 0 and 25 or 0), "\n")
    vim.fn.writefile(vim.list_extend(uses, code), ("%s/%d.c"):format(folder, number))
  end
end

local EMPTY, SETUP = inputs.lines(0), "cclose | filetype plugin on | syntax on | cd " .. vim.fn.fnameescape(tree)
local GREP = [[vimgrep /\<curbuf\>/j **/*]]

local function places()
  return vim.fn.sort(vim.tbl_map(function(item)
    return vim.api.nvim_buf_get_name(item.bufnr) .. item.lnum
  end, vim.fn.getqflist()))
end

local function changed_texts()
  local texts = {}
  for _, buffer in ipairs(vim.fn.getbufinfo({ bufmodified = 1 })) do
    texts[buffer.name] = vim.fn.getbufline(buffer.bufnr, 1, "$")
  end
  return texts
end

bench.command(
  "files: list",
  "10×",
  EMPTY,
  [[Whittle list /\<curbuf\>/ files=.]],
  GREP,
  { setup = SETUP, result = places }
)
local BUILTIN = ("exe '%s' | cfdo %%s/\\<curbuf\\>/here/ge"):format(GREP)
bench.command(
  "files: sub",
  "4×",
  EMPTY,
  [[Whittle sub /\<curbuf\>/here/g files=.]],
  BUILTIN,
  { setup = SETUP, result = changed_texts }
)
