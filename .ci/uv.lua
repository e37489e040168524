---@meta
-- The part of `vim.uv` that the plugin uses. Neovim 0.11 ships no types for it.

---@class uv.uv_timer_t
---@field start fun(self, timeout_ms: integer, repeat_ms: integer, callback: function)
---@field stop fun(self)

---@class uv
---@field fs_close fun(descriptor: integer)
---@field fs_lstat fun(path: string): table?
---@field fs_open fun(path: string, flags: string, mode: integer): integer?
---@field fs_realpath fun(path: string): string?
---@field fs_stat fun(path: string): table?
---@field fs_unlink fun(path: string)
---@field hrtime fun(): integer
---@field kill fun(pid: integer, signal: string)
---@field new_timer fun(): uv.uv_timer_t?
---@field now fun(): integer
---@field update_time fun()
