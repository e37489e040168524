---Shows a command while it is typed. Neovim takes the changes back after each key.
local answers = require("whittle.read.answers")
local config = require("whittle.config")
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local extmarks = require("whittle.nvim.extmarks")
local request = require("whittle.command.request")

local M = {}

---@param buffer integer
---@param namespace integer
---@param spans whittle.Span[]
local function highlight(buffer, namespace, spans)
  for _, span in ipairs(spans) do
    extmarks.highlight(buffer, namespace, span.start, span["end"], "Whittle" .. span.shown_as)
  end
end

---@param command vim.api.keyset.create_user_command.command_args
---@param namespace integer
---@param list_buffer? integer With 'inccommand' set to split.
---@return integer kind 0 for no preview, 1 for one in the buffer, 2 for one with the list.
function M.show(command, namespace, list_buffer)
  local ok, kind = pcall(function()
    local options = config.get()
    local top = math.max(vim.fn.winsaveview().topline, 1) - 1
    local stop = math.max(vim.fn.line("w$"), top + vim.api.nvim_win_get_height(0))
    ---@type whittle.PreviewRequest
    local asked = {
      command = request.new(command.args, options, { range = request.range_of(command) }),
      window = { first = top, ["end"] = stop, listed = list_buffer and vim.go.cmdwinheight or 0 },
    }
    -- In a view, `keep` and `drop` hide lines and change none.
    if asked.command.buffer and vim.bo.filetype == "whittle-view" then
      asked.command.buffer.is_locked = false
    end
    ---@type whittle.Preview
    local preview = engine.with_job("preview", function(job)
      return engine.run(job, options.bin, asked, answers.give)
    end)
    edit.apply(preview.script)
    highlight(0, namespace, preview.spans)
    if preview.cursor_row then
      editor.set_cursor({ preview.cursor_row, 0 })
    end
    if list_buffer and #preview.listing.lines > 0 then
      edit.fill(list_buffer, preview.listing.lines)
      highlight(list_buffer, namespace, preview.listing.spans)
      return 2
    end
    return #preview.spans > 0 and 1 or 0
  end)
  return ok and kind --[[@as integer]] or 0
end

return M
