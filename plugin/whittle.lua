-- Declares the command and the mappings. Modules and the engine load on first use.
if vim.g.loaded_whittle then
  return
end
vim.g.loaded_whittle = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.api.nvim_echo({ { "whittle: needs Neovim 0.11 or later", "WarningMsg" } }, true, {})
  return
end

---@param nargs string
local function declare(nargs)
  vim.api.nvim_create_user_command("Whittle", function(command)
    if nargs ~= "*" then
      declare("*")
    end
    require("whittle.command").run(command)
  end, {
    desc = "Find, filter, substitute and squeeze",
    nargs = nargs,
    range = true,
    complete = function(_, line, column)
      return require("whittle.command").complete(line:sub(1, column))
    end,
    preview = function(command, namespace, list_buffer)
      return require("whittle.command.preview").show(command, namespace, list_buffer)
    end,
  })
end

-- With `cmd = "Whittle"`, lazy.nvim loads this file and then passes the command on. It keeps blanks
-- and backslashes only for `nargs = "?"`, which in turn refuses `vim.cmd.Whittle("sub", "/x/y/")`.
if package.loaded.lazy and debug.traceback():find("handler/cmd.lua", 1, true) then
  declare("?")
  vim.schedule(function()
    declare("*")
  end)
else
  declare("*")
end

-- `make protocol` generates this table. Loading `whittle.actions` would take a fifth of the startup.
---@type [string, string, string][] The name, the modes and the description.
local MAPPINGS = {
  { "w", "nxoi", "whittle: to the start of the next subword" },
  { "b", "nxoi", "whittle: back to the start of a subword" },
  { "e", "nxoi", "whittle: to the end of a subword" },
  { "ge", "nxoi", "whittle: back to the end of the previous subword" },
  { "iw", "xo", "whittle: inner subword" },
  { "aw", "xo", "whittle: a subword with its separator" },
  { "edge-next", "nxoi", "whittle: to the next start or end of a subword" },
  { "edge-prev", "nxoi", "whittle: to the previous start or end of a subword" },
  { "select-next", "nixs", "whittle: select to the next start or end of a subword" },
  { "select-prev", "nixs", "whittle: select to the previous start or end of a subword" },
  { "delete-to-word", "ni", "whittle: delete up to the next subword" },
  { "delete-back", "ic", "whittle: delete the subword before the cursor" },
  { "backspace", "i", "whittle: delete back by one indent or character" },
  { "till", "nxo", "whittle: till before a character, across lines" },
  { "till-back", "nxo", "whittle: back till after a character, across lines" },
  { "squeeze-here", "ni", "whittle: squeeze the blank lines at the cursor" },
  { "one-space", "ni", "whittle: make one space of the blanks at the cursor" },
  { "find-next", "nxo", "whittle: repeat the last :Whittle find downward" },
  { "find-prev", "nxo", "whittle: repeat the last :Whittle find upward" },
  { "sub-everywhere", "n", "whittle: repeat the last substitution on all lines" },
  { "case-snake", "nx", "whittle: change to snake_case" },
  { "case-camel", "nx", "whittle: change to camelCase" },
  { "case-pascal", "nx", "whittle: change to PascalCase" },
  { "case-constant", "nx", "whittle: change to CONSTANT_CASE" },
  { "case-kebab", "nx", "whittle: change to kebab-case" },
  { "case-title", "nx", "whittle: change to Title Case" },
  { "case-words", "nx", "whittle: change to separate words" },
  { "case-dot", "nx", "whittle: change to dot.case" },
}

local options = { noremap = true, expr = true, replace_keycodes = true }
for _, mapping in ipairs(MAPPINGS) do
  local name, modes = mapping[1], mapping[2]
  local keys = "<Plug>(whittle-" .. name .. ")"
  options.desc = mapping[3]
  function options.callback()
    return require("whittle.key").press(name)
  end
  for index = 1, #modes do
    vim.api.nvim_set_keymap(modes:sub(index, index), keys, "", options)
  end
end

vim.defer_fn(function()
  if vim.api.nvim_list_uis()[1] and vim.fn.hasmapto("<Plug>(whittle-", "n") == 1 then
    require("whittle.key").warm_up()
  end
end, 50)

---Once any configuration has spoken of `blanks`, the modules look at the details.
---@type any
local has_blanks = false

---@param module string
---@param name string
---@return function
local function when_blanks_are_configured(module, name)
  return function()
    local everywhere, here = vim.g.whittle, vim.b.whittle
    has_blanks = has_blanks
      or (type(everywhere) == "table" and everywhere.blanks)
      or (type(here) == "table" and here.blanks)
    if has_blanks then
      require(module)[name]()
    end
  end
end

local augroup = vim.api.nvim_create_augroup("whittle", {})
vim.api.nvim_create_autocmd(
  "SafeState",
  { group = augroup, callback = when_blanks_are_configured("whittle.command.highlight", "update") }
)
vim.api.nvim_create_autocmd(
  "BufWritePre",
  { group = augroup, callback = when_blanks_are_configured("whittle.command.on_save", "run") }
)

for group, link in pairs({
  WhittleMatch = "Search",
  WhittleReplacement = "Substitute",
  WhittleRemoval = "Visual",
  WhittleSurplus = "Substitute",
  WhittleConfirm = "IncSearch",
  WhittleFile = "Directory",
  WhittleHunk = "Comment",
  WhittleOld = "Removed",
  WhittleOldText = "WhittleRemoval",
  WhittleNew = "Added",
  WhittleNewText = "DiffAdd",
}) do
  vim.api.nvim_set_hl(0, group, { link = link, default = true })
end

vim.cmd([[call dictwatcheradd(g:, "whittle", {... -> v:lua.require'whittle.key.keymap'.update()})]])
if type(vim.g.whittle) == "table" and vim.g.whittle.keys then
  require("whittle.key.keymap").update()
end
