if exists("b:current_syntax")
  finish
endif

syntax keyword rxnKeyword title species const signed compartment simulate to start at every when after priority fast solve history require module use in and or not
syntax keyword rxnConstant t pi
syntax match rxnFunction "\<\a\w*\ze("
syntax match rxnNumber "\<\d\+\(\.\d*\)\=\([eE][-+]\=\d\+\)\="
syntax match rxnArrow "->\|<-\|<\==\ze(\|=>\|→\|←\|\s\zs-\ze\S\+->"
syntax region rxnString start=+"+ skip=+\\.+ end=+"+ oneline
syntax match rxnComment "#.*"

highlight default link rxnKeyword Keyword
highlight default link rxnConstant Constant
highlight default link rxnFunction Function
highlight default link rxnNumber Number
highlight default link rxnArrow Operator
highlight default link rxnString String
highlight default link rxnComment Comment

let b:current_syntax = "rxn"
