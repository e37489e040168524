---Each reliance on what Neovim does not document. `tests/neovim/undocumented.rs` holds them to it.
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local scoped = require("whittle.nvim.scoped")
local scratch = require("whittle.nvim.scratch")

local M = {}

---Being under `:global` shows only in how another one is refused.
---@return boolean
function M.is_under_global()
  local probe = vim.fn["whittle#is_under_global"]
  return (vim.api.nvim_buf_line_count(0) > 1 and probe() or scratch.call(probe)) == 1
end

---Whether `:silent!` is in effect, here or in any caller. Asking sets `v:errmsg`.
---@return boolean
function M.are_silenced()
  return (pcall(vim.api.nvim_exec2, "echoerr ''", {}))
end

---Whether an autocommand, or a Vim function, is among the callers.
---@param kind "event"|"funcref"
---@return boolean
function M.is_called_by(kind)
  return vim.fn.eval(([[indexof(getstacktrace(), "has_key(v:val, '%s')")]]):format(kind)) >= 0
end

---Neovim looks for CTRL-C after every 10,000 lines that it saves for undo. If it finds one there, it
---keeps a pointer to freed memory, and the next change in that undo step writes through it. `join()`
---starts that count anew unless it is under 1000, so a change of `MOST_ROWS_PER_CHANGE` is then safe.
function M.put_off_interrupt()
  vim.fn.join({ 0 })
end

---The API leaves `U` with a line number that no longer fits, where it would overwrite other text.
---`:retab` makes it forget its line, and changes nothing on one without a tab. Any short one will do.
function M.clear_line_undo()
  local cursor = vim.fn.line(".")
  for line = math.max(1, cursor - 100), math.min(vim.fn.line("$"), cursor + 100) do
    if vim.fn.col({ line, "$" }) < 10000 and not vim.api.nvim_buf_get_lines(0, line - 1, line, true)[1]:find("\t") then
      return scoped.keeping_view(function()
        scoped.without_folds(function()
          vim.cmd(("noautocmd %dretab"):format(line))
        end)
      end)
    end
  end
end

---Neovim's count of reasons not to update folds, where LuaJIT reaches it and it is known to be an `int`.
---@type boolean, any
local has_internals, internals = pcall(function()
  local ffi = require("ffi")
  ffi.cdef([[extern int whittle_fold_holds __asm__("disable_fold_update");]])
  local symbols = ffi.C --[[@as any]]
  return assert(vim.fn.has("nvim-0.13") == 0 and vim._foldupdate and symbols.whittle_fold_holds) and symbols
end)

---`:s` updates computed folds once, but the API does after every change, which takes syntax folds
---50 ms each time. This holds them back as `:move` does. Without the internals it is just slower.
---@param first integer
---@param stop integer `work` changes no row before `first`, and none from this one on.
---@param work function
function M.with_one_fold_update(first, stop, work)
  if not has_internals then
    return work()
  end
  local rows = vim.api.nvim_buf_line_count(0)
  internals.whittle_fold_holds = internals.whittle_fold_holds + 1
  errors.finally(work, function()
    internals.whittle_fold_holds = internals.whittle_fold_holds - 1
    -- After rows have gone, a fold may end as many too early.
    stop = math.min(stop + math.max(vim.api.nvim_buf_line_count(0) - rows, 0), vim.api.nvim_buf_line_count(0))
    for _, window in ipairs(editor.windows()) do
      vim._foldupdate(window, first, math.max(stop, first + 1))
    end
  end)
end

return M
