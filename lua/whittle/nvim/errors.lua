---Every failure becomes one line that starts with `whittle:`.
local message = require("whittle.nvim.message")

local M = {}

local PREFIX = "whittle: "
local INTERRUPTED = PREFIX .. "interrupted"

---What Neovim raises for CTRL-C.
M.INTERRUPT = "Keyboard interrupt"

---@param format string
---@param ... any
function M.raise(format, ...)
  error(PREFIX .. format:format(...), 0)
end

---@param problem any What `pcall` caught.
---@return boolean
function M.is_interrupt(problem)
  return vim.endswith(tostring(problem), M.INTERRUPT)
end

---Whether the engine is missing or broken, and not the user's configuration at fault.
---@param line string
---@return boolean
function M.blames_engine(line)
  return vim.startswith(line, PREFIX .. "the engine ")
end

---Neovim's own words for a caught error, without the place in the source that it came through.
---@param problem any
---@return string
function M.bare(problem)
  local line = tostring(problem):match("[^\n]*") or ""
  return line:match("Vim%(?%a*%)?:(.*)") or line:match("^.-%.lua:%d+: (.*)") or line
end

---@param problem any What `pcall` caught.
---@return string
function M.worded(problem)
  if M.is_interrupt(problem) then
    return INTERRUPTED
  end
  local line = vim.startswith(tostring(problem), PREFIX) and tostring(problem) or M.bare(problem)
  return line:match(PREFIX .. ".*") or (PREFIX .. line:gsub("^E486: ", ""))
end

---For a callback, in which Neovim would prompt for Enter before the line can be replaced with a shorter.
---@param line string
---@param show fun(line: string) `echo` or `warn`.
function M.from_background(line, show)
  local options = vim.go.messagesopt
  if vim.fn.strdisplaywidth(message.shortened(line)) <= vim.v.echospace then
    vim.go.messagesopt = "wait:0," .. options:match("history:%d+")
  end
  vim.cmd.redraw()
  M.finally(show, function()
    vim.go.messagesopt = options
  end, line)
end

---A real Ex error: it stops a macro, `:try` catches it and `:silent!` hides it.
---@param line string
function M.echo(line)
  -- Any call of `vim.fn` after the error would have Neovim forget it, and go on with a pending operator.
  local short = message.shortened(line)
  vim.api.nvim_echo({ { line } }, true, { err = true })
  -- It was not shown if a `:try` has caught it.
  if vim.v.errmsg == line then
    message.replace(line, short, "ErrorMsg")
    vim.v.errmsg = short
  end
  if vim.startswith(line, INTERRUPTED) then
    -- Catching CTRL-C has used it up, but it must also stop an `:argdo` or a loop around this.
    vim.api.nvim_input("<C-c>")
  end
end

---@param line string
function M.warn(line)
  vim.api.nvim_echo({ { line, "WarningMsg" } }, true, {})
  message.replace(line, message.shortened(line), "WarningMsg")
end

---For a command or a key, where a Lua error would print a stack trace.
---@param work function
---@param ... any
function M.report(work, ...)
  local ok, problem = pcall(work, ...)
  if not ok then
    M.echo(M.worded(problem))
  end
end

---For the Lua interface.
---@param work function
---@param ... any
---@return any
function M.rethrow(work, ...)
  local ok, result = pcall(work, ...)
  if not ok then
    error(M.worded(result), 0)
  end
  return result
end

---Runs `work`, and then `cleanup` whether or not that failed.
---@param work function
---@param cleanup function
---@param ... any For `work`.
---@return any
function M.finally(work, cleanup, ...)
  local ok, result = pcall(work, ...)
  cleanup()
  if not ok then
    error(result, 0)
  end
  return result
end

return M
