---Each reliance on what Neovim does not document. `tests/neovim/undocumented.rs` holds them to it.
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

---Whether an autocommand for writing a buffer is among the callers.
---@return boolean
function M.is_saving()
  return vim.fn.eval([[indexof(getstacktrace(), "get(v:val, 'event', '') =~# 'BufWrite'")]]) >= 0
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

---`setline()` leaves `U` with the line that it had. `:luado` gives it this one, and changes nothing.
---@param row integer
function M.set_line_undo(row)
  vim.cmd(("%dluado return"):format(row + 1))
end

---Has the syntax read a row up to a column. `synID()` would pass over an empty row.
---@param row integer
---@param col integer
local function read_syntax(row, col)
  if vim.fn.col({ row + 1, "$" }) == 1 then
    vim.fn.synstack(row + 1, 1)
  else
    vim.fn.synID(row + 1, col + 1, 0)
  end
end

---Asked about a row, the syntax goes on from the row before if that was the last one asked about. Otherwise
---it looks back only as far as `:syntax sync` says. So this keeps it right, by asking about each row in turn.
---@param first integer
---@param stop integer The row after the last.
function M.follow_syntax(first, stop)
  for row = first, stop - 1 do
    read_syntax(row, 0)
  end
end

---`synstack()` keeps an item open that ends at its place, and what is asked next goes on from that state.
---Asked about a place that it has passed, the syntax starts the row anew, so here it does before and after.
---@param pos whittle.Pos
---@return integer[]
function M.syntax_stack(pos)
  read_syntax(pos[1], pos[2])
  local stack = vim.fn.synstack(pos[1] + 1, pos[2] + 1)
  read_syntax(pos[1], 0)
  return stack
end

---Whether `nvim_buf_set_text` takes a row for deleted even if the change stays within it.
M.CLIPS_FOLDS_WITHIN_A_LINE = vim.fn.has("nvim-0.12") == 0

return M
