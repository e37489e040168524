---Where a command leaves the cursor, and the jump that it adds.
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")

local M = {}

---@param call whittle.CommandCall
function M.add_jump(call)
  if not (call.keepjumps or call.is_under_global) then
    call.context = vim.fn.getpos("''")
    scoped.normal("m'")
  end
end

---As `^` does. Under `:global`, `:normal` would settle the previous context mark too early.
function M.go_to_text()
  editor.set_cursor({ editor.cursor()[1], #vim.api.nvim_get_current_line():match("^[ \t]*") })
end

---@param after whittle.CursorAfter
---@param view any What `winsaveview()` gave before the edit.
---@param call whittle.CommandCall
function M.after_edit(after, view, call)
  if after.kind == "follow" then
    ---@cast after whittle.CursorAfter.follow
    local rows, col = vim.api.nvim_buf_line_count(0), after.pos[2]
    view.curswant = col == view.col and view.curswant or nil
    view.lnum, view.col = math.min(after.pos[1] + 1, rows), col
    view.topline = math.min(after.top_row + 1, view.lnum)
    editor.set_cursor(after.pos)
    vim.fn.winrestview(view)
  elseif after.kind == "substituted" then
    ---@cast after whittle.CursorAfter.substituted
    vim.fn.winrestview({ topline = view.topline })
    editor.set_cursor({ after.row, 0 })
    if after.keeps_line_end and view.curswant == vim.v.maxcol then
      scoped.normal("$")
    else
      M.go_to_text()
    end
  end
  if call.context and vim.deep_equal(vim.fn.getpos("''"), vim.fn.getpos(".")) then
    -- A jump that ends where it began leaves the previous context mark.
    vim.fn.setpos("''", call.context)
  end
end

---@param side_effect whittle.SideEffect.jump
---@param call whittle.CommandCall
function M.jump(side_effect, call)
  local opens_folds = vim.go.foldopen:find("search") or vim.go.foldopen:find("all")
  local is_operator = editor.mode() == "operator"
  M.add_jump(call)
  editor.set_cursor({ side_effect.row, 0 })
  if opens_folds and not is_operator and vim.fn.foldclosed(".") > 0 then
    scoped.normal("zv")
  end
  if side_effect.has_wrapped and not call.is_quiet and not vim.o.shortmess:find("s") then
    vim.api.nvim_echo({ { "search wrapped around the end of the buffer", "WarningMsg" } }, false, {})
  end
end

return M
