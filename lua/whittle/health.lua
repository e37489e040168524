---`:checkhealth whittle`.
local M = {}

---@param success string
---@param work function
---@return boolean
local function check(success, work)
  local ok, result = pcall(work)
  if ok then
    vim.health.ok(success:format(result))
  else
    vim.health.error(require("whittle.errors").worded(result))
  end
  return ok
end

function M.check()
  vim.health.start("whittle.nvim")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("needs Neovim 0.11 or later")
  end
  vim.health.ok("Neovim is 0.11 or later")

  local config = require("whittle.config")
  if not check("the configuration is valid", config.get) then
    return
  end
  local is_running = check("the engine %s answers, and is version " .. require("whittle.binary").VERSION, function()
    return require("whittle.process").restart(config.get().bin).path
  end)
  if is_running and config.words(config.get()).whole then
    check("the patterns of words.whole are valid", function()
      require("whittle.plan").of("w", {}, 1)
    end)
  end
  if not pcall(vim.fn.tempname) or vim.fn.tempname() == "" then
    vim.health.warn("there is no temporary directory, so large buffers take a slower route")
  end
end

return M
