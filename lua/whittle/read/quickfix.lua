---The entries of the quickfix list, and whether Neovim has kept them on their lines.
local M = {}

---For each buffer, the states of its file in which it has been read since Whittle first listed a file.
---@type table<integer, table<string, true>>?
local read_as

---@param buffer integer
---@return string
local function file_state(buffer)
  local stat = vim.uv.fs_stat(vim.api.nvim_buf_get_name(buffer))
  return stat and ("%d.%d.%d.%d"):format(stat.ino, stat.size, stat.ctime.sec, stat.ctime.nsec) or ""
end

---For an entry of a file that is not loaded, so that no change of it moves the entry along.
---@param buffer integer
---@param fingerprint string
---@return string user_data It stays with the entry when `:Cfilter` copies that.
function M.stamp(buffer, fingerprint)
  if not read_as then
    local states = {}
    read_as = states
    vim.api.nvim_create_autocmd("BufReadPost", {
      group = vim.api.nvim_create_augroup("whittle.quickfix", {}),
      callback = function(event)
        states[event.buf] = states[event.buf] or {}
        states[event.buf][file_state(event.buf)] = true
      end,
    })
  end
  read_as[buffer] = nil
  return ("whittle:%s:%s"):format(fingerprint, file_state(buffer))
end

---@param item { bufnr: integer, lnum: integer, text: string, user_data: any } From `getqflist()`.
---@return whittle.Entry
local function entry_of(item)
  local fingerprint, state = (type(item.user_data) == "string" and item.user_data or ""):match("^whittle:(%x+):(.*)")
  -- Once the listed text has been read into a buffer, Neovim moves the entries along with their lines.
  local is_followed = state and vim.tbl_get(read_as or {}, item.bufnr, state)
  return { row = item.lnum - 1, text = item.text, fingerprint = not is_followed and fingerprint or nil }
end

---By the id of a list: its `changedtick`, and the buffers that it had entries for then.
---@type table<integer, { tick: integer, buffers: table<integer, true> }?>
local listed = {}

---Reading all entries takes long, so it is done once for each state of a list.
---@param get function `getqflist()`, or `getloclist()` of one window.
---@param buffer integer
---@return boolean has_entry Whether any list of that stack has an entry for the buffer.
function M.names_buffer(get, buffer)
  for number = 1, get({ nr = "$" }).nr do
    local list = get({ nr = number, id = 0, changedtick = 0 })
    local known = listed[list.id]
    if not known or known.tick ~= list.changedtick then
      known = { tick = list.changedtick, buffers = {} }
      for _, item in ipairs(get({ id = list.id, items = 0 }).items) do
        known.buffers[item.bufnr] = true
      end
      listed[list.id] = known
    end
    if known.buffers[buffer] then
      return true
    end
  end
  return false
end

---@return { bufnr: integer, entries: whittle.Entry[] }[] files Those with an entry for a line.
function M.files()
  local files, entries = {}, {}
  for _, item in ipairs(vim.fn.getqflist()) do
    if item.lnum > 0 then
      if not entries[item.bufnr] then
        entries[item.bufnr] = {}
        table.insert(files, { bufnr = item.bufnr, entries = entries[item.bufnr] })
      end
      table.insert(entries[item.bufnr], entry_of(item))
    end
  end
  return files
end

return M
