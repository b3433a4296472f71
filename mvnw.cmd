@echo off
rem Runs the Maven version pinned in .mvn\maven.properties, fetching it on first use.
setlocal
for /f "usebackq tokens=1,2 delims==" %%a in ("%~dp0.mvn\maven.properties") do set "PIN_%%a=%%b"
if not defined MAVEN_USER_HOME set "MAVEN_USER_HOME=%USERPROFILE%\.m2"
set "CACHE=%MAVEN_USER_HOME%\wrapper\gatehouse"
set "PINNED=%CACHE%\apache-maven-%PIN_version%"
set "ARCHIVE=apache-maven-%PIN_version%-bin.tar.gz"
if exist "%PINNED%\bin\mvn.cmd" goto run

echo Fetching Maven %PIN_version% 1>&2
if not exist "%CACHE%" mkdir "%CACHE%"
pushd "%CACHE%"
rem An installed Maven goes first because it knows the user's mirror and proxy.
where /q mvn && call mvn -B -q dependency:copy -DoutputDirectory=. "-Dartifact=org.apache.maven:apache-maven:%PIN_version%:tar.gz:bin"
if not exist "%ARCHIVE%" curl -fsSLO "https://archive.apache.org/dist/maven/maven-3/%PIN_version%/binaries/%ARCHIVE%"
certutil -hashfile "%ARCHIVE%" SHA512 | findstr /i /c:"%PIN_sha512%" >nul
if errorlevel 1 (
	echo %ARCHIVE% is missing or does not have the pinned SHA-512 1>&2
	del /q "%ARCHIVE%" 2>nul
	popd
	exit /b 1
)
tar -xzf "%ARCHIVE%"
del /q "%ARCHIVE%"
popd

:run
call "%PINNED%\bin\mvn.cmd" %*
exit /b %errorlevel%
