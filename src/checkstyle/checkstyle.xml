<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
		"https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Layout belongs to spring-javaformat; these rules cover what a formatter cannot. -->
<module name="Checker">
	<module name="NewlineAtEndOfFile" />
	<module name="TreeWalker">
		<module name="AvoidStarImport" />
		<module name="RedundantImport" />
		<module name="UnusedImports" />
		<module name="ImportOrder">
			<property name="groups" value="java,/^javax\./,*,org.springframework,dev.gatehouse" />
			<property name="separated" value="true" />
			<property name="option" value="bottom" />
			<property name="sortStaticImportsAlphabetically" value="true" />
		</module>
		<module name="NeedBraces" />
		<module name="EmptyCatchBlock" />
		<module name="EmptyStatement" />
		<module name="EqualsHashCode" />
		<module name="FallThrough" />
		<module name="ModifierOrder" />
		<module name="MultipleVariableDeclarations" />
		<module name="OneTopLevelClass" />
		<module name="RequireThis">
			<property name="checkMethods" value="false" />
			<property name="validateOnlyOverlapping" value="false" />
		</module>
		<module name="SimplifyBooleanExpression" />
		<module name="SimplifyBooleanReturn" />
		<module name="StringLiteralEquality" />
		<module name="UnusedLocalVariable" />
		<module name="MissingJavadocType" />
		<module name="TypeName">
			<property name="format" value="^(?!.*(Utils?|Helper|Manager)$)[A-Z][A-Za-z0-9]*$" />
			<message key="name.invalidPattern" value="Name ''{0}'' for its job." />
		</module>
		<module name="RegexpSinglelineJava">
			<property name="format" value="\.to(Lower|Upper)Case\(\)" />
			<property name="message" value="Pass Locale.ROOT: protocol text has no language." />
			<property name="ignoreComments" value="true" />
		</module>
		<module name="RegexpSinglelineJava">
			<property name="format" value="\.printStackTrace\(\)" />
			<property name="message" value="Use a logger." />
		</module>
	</module>
</module>
