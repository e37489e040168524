---Where a command leaves the cursor, and the jump that it adds.
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")

local M = {}

---@param manner whittle.Manner
function M.add_jump(manner)
  if not (manner.keepjumps or manner.is_under_global) then
    manner.context = vim.fn.getpos("''")
    scoped.normal("m'")
  end
end

---As `^` does. Under `:global`, `:normal` would settle the previous context mark too early.
function M.go_to_text()
  editor.set_cursor({ editor.cursor()[1], #vim.api.nvim_get_current_line():match("^[ \t]*") })
end

---@param landing whittle.Landing
---@param view any What `winsaveview()` gave before the edit.
---@param manner whittle.Manner
function M.after_edit(landing, view, manner)
  if landing.kind == "follow" then
    ---@cast landing whittle.Landing.follow
    local rows, col = vim.api.nvim_buf_line_count(0), landing.cursor[2]
    view.curswant = col == view.col and view.curswant or nil
    view.lnum, view.col = math.min(landing.cursor[1] + 1, rows), col
    view.topline = math.min(landing.top_row + 1, view.lnum)
    editor.set_cursor(landing.cursor)
    vim.fn.winrestview(view)
  elseif landing.kind == "substituted" then
    ---@cast landing whittle.Landing.substituted
    vim.fn.winrestview({ topline = view.topline })
    editor.set_cursor({ landing.row, 0 })
    if landing.keeps_line_end and view.curswant == vim.v.maxcol then
      scoped.normal("$")
    else
      M.go_to_text()
    end
  end
  if manner.context and vim.deep_equal(vim.fn.getpos("''"), vim.fn.getpos(".")) then
    -- A jump that ends where it began leaves the previous context mark.
    vim.fn.setpos("''", manner.context)
  end
end

---@param errand whittle.Errand.jump
---@param manner whittle.Manner
function M.jump(errand, manner)
  local opens_folds = vim.go.foldopen:find("search") or vim.go.foldopen:find("all")
  local is_operator = editor.mode() == "operator"
  M.add_jump(manner)
  editor.set_cursor({ errand.row, 0 })
  if opens_folds and not is_operator and vim.fn.foldclosed(".") > 0 then
    scoped.normal("zv")
  end
  if errand.has_wrapped and not manner.is_quiet and not vim.o.shortmess:find("s") then
    vim.api.nvim_echo({ { "search wrapped around the end of the buffer", "WarningMsg" } }, false, {})
  end
end

return M
