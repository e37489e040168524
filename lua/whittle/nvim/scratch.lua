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

---Makes another buffer that nobody sees, with the text of the current one and the options that a syntax reads.
---@return integer
function M.copy()
  local copy = -1
  scoped.under("noautocmd", function()
    copy = vim.api.nvim_create_buf(false, true)
    vim.bo[copy].undolevels, vim.bo[copy].modifiable, vim.bo[copy].readonly = -1, true, false
    for _, name in ipairs({ "filetype", "iskeyword", "synmaxcol" }) do
      vim.bo[copy][name] = vim.bo[name]
    end
    vim.api.nvim_buf_set_lines(copy, 0, -1, true, vim.api.nvim_buf_get_lines(0, 0, -1, true))
  end)
  return copy
end

---@param copy integer
function M.discard(copy)
  vim.cmd("noautocmd bwipeout! " .. copy)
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
