@echo off
rem Runs Canopy from an unpacked archive, or from a checkout, which it builds if it never was.
rem CANOPY_JAVA_OPTS adds JVM options, such as -Xmx8g. JAVA_HOME picks the JVM.
setlocal
set "ROOT=%~dp0.."
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "JAR=%ROOT%\canopy.jar"
if exist "%JAR%" goto run
set "JAR=%ROOT%\cli\target\canopy.jar"
if exist "%JAR%" goto run
echo canopy: building 1>&2
call mvn -B -q -f "%ROOT%\pom.xml" -Dquick -DskipTests package 1>&2
if errorlevel 1 exit /b 1
:run
rem The launcher "canopy" gives the reasons for these options.
set "JIT=-XX:MaxInlineLevel=3 -XX:FreqInlineSize=50 -XX:InlineSmallCode=500 -XX:LoopUnrollLimit=0 -XX:-UseLoopPredicate -XX:LoopOptsCount=5 -XX:-DoEscapeAnalysis"
"%JAVA%" -XX:+IgnoreUnrecognizedVMOptions %JIT% -XX:+UseSerialGC -XX:MaxRAMPercentage=75 -XX:InitialRAMPercentage=3 -XX:MaxNewSize=192m -Xlog:disable "-Dcanopy.home=%ROOT%" %CANOPY_JAVA_OPTS% -jar "%JAR%" %*
exit /b %ERRORLEVEL%
