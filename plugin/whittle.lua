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

-- Quicker than `require`, which would search the whole 'runtimepath'.
local root = vim.fn.fnamemodify(assert(debug.getinfo(1, "S")).source:sub(2), ":p:h:h")
for name, action in pairs(dofile(root .. "/lua/whittle/actions.lua")) do
  local options = {
    desc = "whittle: " .. name,
    noremap = true,
    expr = true,
    replace_keycodes = true,
    callback = function()
      return require("whittle.key").press(name)
    end,
  }
  for mode in action.modes:gmatch(".") do
    vim.api.nvim_set_keymap(mode, "<Plug>(whittle-" .. name .. ")", "", options)
  end
end

vim.defer_fn(function()
  if vim.api.nvim_list_uis()[1] and vim.fn.hasmapto("<Plug>(whittle-", "n") == 1 then
    require("whittle.key").warm_up()
  end
end, 50)

for group, link in pairs({
  WhittleMatch = "Search",
  WhittleReplacement = "Substitute",
  WhittleRemoval = "Visual",
  WhittleConfirm = "IncSearch",
}) do
  vim.api.nvim_set_hl(0, group, { link = link, default = true })
end

vim.cmd([[call dictwatcheradd(g:, "whittle", {... -> v:lua.require'whittle.key.keymap'.update()})]])
if type(vim.g.whittle) == "table" and vim.g.whittle.keys then
  require("whittle.key.keymap").update()
end
