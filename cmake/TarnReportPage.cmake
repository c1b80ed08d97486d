# Run as a script: joins the report's page, style and scripts, and Chart.js, into one C array.
# It takes WEB, the folder of the page; CHART_JS; and OUTPUT.

file(READ ${WEB}/report.css STYLE)
file(READ ${CHART_JS} LIBRARY)
set(SCRIPTS "")
foreach(name elements colours pictures charts contours scales map sea run study report)
  file(READ ${WEB}/${name}.js script)
  string(APPEND SCRIPTS "${script}")
endforeach()
configure_file(${WEB}/report.html ${OUTPUT}.html @ONLY)

file(READ ${OUTPUT}.html bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(WRITE ${OUTPUT} "const unsigned char tarn_report_page[] = {${bytes}0};\n")
