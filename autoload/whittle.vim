" What only Vim script can do: a function gives back the last search pattern when it returns, and
" :try sees an error even under :silent!.

" Neovim's complaint about a pattern, or nothing.
function! whittle#complaint(pattern) abort
  try
    call match('', a:pattern)
    return ''
  catch /^Vim\%((\a\+)\)\=:E/
    return matchstr(v:exception, 'E\d\+: .*')
  endtry
endfunction

" The line, column and groups of each match that :s would count.
function! whittle#matches(pattern, first, last, flags, groups) abort
  if a:pattern !=# ''
    let @/ = a:pattern
  endif
  let [found, groups] = [[], range(a:groups + 1)]
  let collect = 'len(add(found, [line("."), col("."), mapnew(groups, "submatch(v:val, 1)")]))'
  execute printf('silent keepjumps keeppatterns lockmarks %d,%ds//\=%s/ne%s', a:first, a:last, collect, a:flags)
  return found
endfunction

" Being under :global shows only in how another, on part of the buffer, is refused.
function! whittle#is_under_global() abort
  try
    1global
  catch /^Vim\%((\a\+)\)\=:E/
    return v:exception =~# ':E147:'
  endtry
endfunction
