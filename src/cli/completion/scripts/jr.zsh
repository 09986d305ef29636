#compdef @NAME@
# Completion for @NAME@. Aliases of it are completed too; with `setopt complete_aliases`, add:  compdef _@NAME@ acme

_@NAME@() {
    local -a before answer plain assignments
    local entry word line ret=1

    before=("${(@)words[1,CURRENT-1]}")
    [[ -o complete_aliases && -n ${aliases[$before[1]]-} ]] && before[1]=$aliases[$before[1]]
    line="${(j: :)before} $QIPREFIX$PREFIX"
    answer=("${(@f)$(command @NAME@ --complete line "$line" 2>/dev/null)}")

    for entry in "${(@)answer[2,-1]}"; do
        word=${${${entry%%$'\t'*}//\\/\\\\}//:/\\:}
        [[ -n ${entry#*$'\t'} ]] && word+=":${entry#*$'\t'}"
        if [[ ${entry%%$'\t'*} == *= ]]; then assignments+=("$word"); else plain+=("$word"); fi
    done
    (( $#plain )) && _describe -t values value plain && ret=0
    (( $#assignments )) && _describe -t variables variable assignments -S '' && ret=0

    [[ $answer[1] == (files|directories) ]] && compset -P '*='
    case $answer[1] in
        files) _files && ret=0 ;;
        directories) _files -/ && ret=0 ;;
    esac
    return ret
}

# In just's place, define the function that start-up files written for just name.
if [[ @NAME@ == just || ${aliases[just]-} == jr ]]; then
    _clap_dynamic_completer_just() { _@NAME@ "$@" }
fi

if [[ $funcstack[1] == _@NAME@ ]]; then
    _@NAME@ "$@"
else
    compdef _@NAME@ @NAME@
fi
