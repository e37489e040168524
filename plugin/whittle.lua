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
local NAMES_BY_MODES = {
  i = "backspace",
  ic = "delete-back",
  n = "sub-everywhere",
  ni = "delete-to-word squeeze-here one-space",
  nixs = "select-next select-prev",
  nx = "case-snake case-camel case-pascal case-constant case-kebab case-title case-words case-dot",
  nxo = "till till-back find-next find-prev",
  nxoi = "w b e ge edge-next edge-prev",
  xo = "iw aw",
}

for modes, names in pairs(NAMES_BY_MODES) do
  for name in names:gmatch("%S+") do
    local keys, options =
      "<Plug>(whittle-" .. name .. ")",
      { desc = "whittle: " .. name, noremap = true, expr = true, replace_keycodes = true }
    function options.callback()
      return require("whittle.key").press(name)
    end
    for index = 1, #modes do
      vim.api.nvim_set_keymap(modes:sub(index, index), keys, "", options)
    end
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
  WhittleFile = "Title",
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
