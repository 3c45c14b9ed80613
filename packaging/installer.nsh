; Peers and a hosted group's members must be able to call in, also on networks marked Public,
; as guest Wi-Fi is. Older rules go first: a block left by a dismissed prompt beats any allow.

!macro removeFirewallRules
  nsExec::Exec 'netsh advfirewall firewall delete rule name=all program="$INSTDIR\${APP_EXECUTABLE_FILENAME}"'
  Pop $0
!macroend

!macro allowInbound PROTOCOL
  nsExec::Exec 'netsh advfirewall firewall add rule name="${PRODUCT_NAME}" dir=in action=allow profile=any protocol=${PROTOCOL} program="$INSTDIR\${APP_EXECUTABLE_FILENAME}"'
  Pop $0
!macroend

!macro customInstall
  !insertmacro removeFirewallRules
  !insertmacro allowInbound TCP
  !insertmacro allowInbound UDP
  ; electron-builder registers `protocols` on macOS and Linux only.
  WriteRegStr SHCTX "Software\Classes\socialpal" "" "URL:Social PaL invite"
  WriteRegStr SHCTX "Software\Classes\socialpal" "URL Protocol" ""
  WriteRegStr SHCTX "Software\Classes\socialpal\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" -- "%1"'
!macroend

!macro customUnInstall
  !insertmacro removeFirewallRules
  DeleteRegKey SHCTX "Software\Classes\socialpal"
!macroend
