" Vim syntax for Sundial calendars (*.cal)

if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,-

syntax keyword sundialDeclaration calendar event todo override defaults
syntax keyword sundialEvery every
syntax keyword sundialConstant true false undefined
syntax case ignore
syntax keyword sundialWeekday Monday Tuesday Wednesday Thursday Friday Saturday Sunday
syntax case match

" Where two matches start at one place, the later of these wins.
syntax match sundialNumber /\<-\?\d\+\%(st\|nd\|rd\|th\)\?\>/
syntax match sundialLength /\<\%(\d\+[wdhms]\)\+\>/
syntax match sundialTime /\d\d:\d\d\%(:\d\d\)\?/
syntax match sundialDate /\<\%(\d\{4}-\)\?\d\d-\d\d\%(T\d\d:\d\d\%(:\d\d\)\?\)\?\>/
syntax match sundialId /\<\x\{8}\%(-\x\{4}\)\{3}-\x\{12}\>/
syntax match sundialZone /\<\a\+\%(\/[[:alnum:]_+-]\+\)\+/
syntax match sundialAlarm /!\%(\d\+[wdhms]\)\+/
syntax match sundialName /@[[:alnum:]_.-]\+/
syntax match sundialField /\<[[:alpha:]_][[:alnum:]_.-]*\ze\s*:/
syntax match sundialEscape /\\./ contained
syntax region sundialString start=/"/ skip=/\\./ end=/"\|$/ contains=sundialEscape,@Spell
syntax match sundialComment /\%(;\|--\).*/ contains=@Spell

highlight default link sundialDeclaration Statement
highlight default link sundialEvery Repeat
highlight default link sundialConstant Boolean
highlight default link sundialWeekday Constant
highlight default link sundialNumber Number
highlight default link sundialLength Number
highlight default link sundialTime Number
highlight default link sundialDate Type
highlight default link sundialId Constant
highlight default link sundialZone Constant
highlight default link sundialAlarm Special
highlight default link sundialName Function
highlight default link sundialField Identifier
highlight default link sundialEscape SpecialChar
highlight default link sundialString String
highlight default link sundialComment Comment

let b:current_syntax = 'sundial'
