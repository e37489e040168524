---Shows a command while it is typed. Neovim takes the changes back after each key.
local apply = require("whittle.apply")
local command = require("whittle.command")
local config = require("whittle.config")
local editor = require("whittle.editor")
local engine = require("whittle.engine")

local M = {}

---@param buffer integer
---@param namespace integer
---@param spans table[]
---@param top integer The row of the buffer that the spans count from.
local function draw(buffer, namespace, spans, top)
  for index = #spans, 1, -1 do
    local span = spans[index]
    local start, stop = { top + span.start[1], span.start[2] }, { top + span["end"][1], span["end"][2] }
    if #span.lines > 0 and span.shown_as == "Replacement" then
      vim.api.nvim_buf_set_text(buffer, start[1], start[2], stop[1], stop[2], span.lines)
      stop = editor.end_of(start, span.lines)
    end
    vim.api.nvim_buf_set_extmark(buffer, namespace, start[1], start[2], {
      end_row = stop[1],
      end_col = stop[2],
      hl_group = "Whittle" .. span.shown_as,
      hl_eol = true,
      strict = false,
    })
  end
end

---@param buffer integer
---@param namespace integer
---@param listed table[] Each has its first row, its lines and its spans.
local function list(buffer, namespace, listed)
  local width = #tostring(listed[#listed][1] + 1)
  for index, piece in ipairs(listed) do
    local top = index == 1 and 0 or vim.api.nvim_buf_line_count(buffer)
    vim.api.nvim_buf_set_lines(buffer, top, -1, true, piece[2])
    draw(buffer, namespace, piece[3], top)
    vim.api.nvim_buf_set_text(buffer, top, 0, top, 0, { ("|%" .. width .. "d| "):format(piece[1] + 1) })
  end
end

---@param typed table What Neovim gives a user command.
---@param namespace integer
---@param list_buffer? integer With 'inccommand' set to split.
---@return integer kind 0 for no preview, 1 for one in the buffer, 2 for one with the list.
function M.show(typed, namespace, list_buffer)
  local ok, kind = pcall(function()
    local options = config.get()
    local request = command.request(typed.args, command.range_of(typed), options)
    local stop = math.max(vim.fn.line("w$"), request.top_row + vim.api.nvim_win_get_height(0))
    request.view = { first = request.top_row, ["end"] = stop, listed = list_buffer and vim.go.cmdwinheight or 0 }
    local preview = engine.with_job("preview", options, function(job)
      return engine.run(job, request)
    end)
    apply.steps(preview.steps)
    draw(0, namespace, preview.spans, 0)
    if preview.cursor_row then
      editor.set_cursor({ preview.cursor_row, 0 })
    end
    if list_buffer and #preview.listed > 0 then
      list(list_buffer, namespace, preview.listed)
      return 2
    end
    return #preview.spans > 0 and 1 or 0
  end)
  return ok and kind --[[@as integer]] or 0
end

return M
