-- Declares the command and the mappings. Modules and the engine load on first use.
if vim.g.loaded_whittle then
  return
end
vim.g.loaded_whittle = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.api.nvim_echo({ { "whittle: needs Neovim 0.11 or later", "WarningMsg" } }, true, {})
  return
end

vim.api.nvim_create_user_command("Whittle", function(command)
  require("whittle.command").run(command)
end, {
  desc = "Find, filter, substitute and squeeze",
  nargs = "*",
  range = true,
  complete = function(_, line, column)
    return require("whittle.command").complete(line:sub(1, column))
  end,
  preview = function(command, namespace, list_buffer)
    return require("whittle.preview").show(command, namespace, list_buffer)
  end,
})

for modes, names in pairs({
  nxoi = { "w", "b", "e", "ge", "edge-next", "edge-prev" },
  xo = { "iw", "aw" },
  nixs = { "select-next", "select-prev" },
  ni = { "delete-to-word", "squeeze-here", "one-space" },
  ic = { "delete-back" },
  i = { "backspace" },
  nxo = { "till", "till-back", "find-next", "find-prev" },
  n = { "case-snake", "case-camel", "case-pascal", "case-constant", "case-kebab" },
}) do
  for _, name in ipairs(names) do
    local options = {
      desc = "whittle: " .. name,
      noremap = true,
      expr = true,
      replace_keycodes = true,
      callback = function()
        return require("whittle.keys").press(name)
      end,
    }
    for mode in modes:gmatch(".") do
      vim.api.nvim_set_keymap(mode, "<Plug>(whittle-" .. name .. ")", "", options)
    end
  end
end

for group, link in pairs({
  WhittleMatch = "Search",
  WhittleReplacement = "Substitute",
  WhittleRemoval = "Visual",
  WhittleConfirm = "IncSearch",
}) do
  vim.api.nvim_set_hl(0, group, { link = link, default = true })
end

vim.cmd([[call dictwatcheradd(g:, "whittle", {... -> v:lua.require'whittle.keymap'.update()})]])
if type(vim.g.whittle) == "table" and vim.g.whittle.keys then
  require("whittle.keymap").update()
end
