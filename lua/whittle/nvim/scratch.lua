---A buffer that nobody sees, for trying things on.
local errors = require("whittle.nvim.errors")
local scoped = require("whittle.nvim.scoped")

local M = {}

local buffer = -1

---@param work function
---@return any
function M.call(work)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    scoped.under("noautocmd", function()
      buffer = vim.api.nvim_create_buf(false, true)
      vim.bo[buffer].undolevels, vim.bo[buffer].modifiable, vim.bo[buffer].readonly = -1, true, false
    end)
  end
  if vim.api.nvim_buf_line_count(buffer) == 1 then
    -- Two lines allow a range that is not the whole buffer. Inside a `\=` they must wait.
    pcall(vim.api.nvim_buf_set_lines, buffer, 0, -1, true, { "", "" })
  end
  return vim.api.nvim_buf_call(buffer, function()
    return errors.finally(work, function()
      -- Else `getbufinfo()` would list it among the modified ones.
      vim.api.nvim_command("noautocmd setlocal nomodified")
    end)
  end)
end

---Runs `work` on one line of text, with the keyword characters of the current buffer.
---@param line string
---@param work function
---@return any
function M.on_text(line, work)
  local keywords = vim.bo.iskeyword
  return M.call(function()
    vim.api.nvim_buf_set_lines(0, 0, -1, true, { line, "" })
    return scoped.with_options(vim.bo, { iskeyword = keywords }, work)
  end)
end

---Runs a command. Unlike `:silent!`, it keeps an error from a caller's `execute()`.
---@param command string
function M.unheard(command)
  local earlier_error = vim.v.errmsg
  M.call(function()
    vim.fn.execute("noautocmd keepjumps " .. command, "silent!")
  end)
  vim.v.errmsg = earlier_error
end

return M
