using static SweepCluster.Inputs.Tests.Petab.PetabFolder;

namespace SweepCluster.Inputs.Tests.Petab;

/// <summary>Each case marks the line at which the error must point.</summary>
public sealed class RefusalTests : IDisposable
{
    private const string Dose =
        "<listOfEventAssignments><eventAssignment variable='A'><math><cn>1</cn></math></eventAssignment></listOfEventAssignments>";
    private const string Delay = "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/delay'/>";

    private readonly PetabFolder problem = new();

    public void Dispose() => problem.Dispose();

    [Theory]
    [InlineData("<listOfRules>»<algebraicRule><math><ci>p</ci></math></algebraicRule></listOfRules>", "Algebraic rules")]
    [InlineData($"<listOfRules><rateRule variable='p'><math><apply>»{Delay}<ci>A</ci><cn>1</cn></apply></math></rateRule></listOfRules>", "Delays")]
    [InlineData($"<listOfEvents><event>»<trigger><math><apply><lt/><ci>A</ci><cn>1</cn></apply></math></trigger>{Dose}</event></listOfEvents>", "depend on a state")]
    [InlineData($"<listOfEvents><event>»<trigger><math><apply><gt/>{Time}<ci>A</ci></apply></math></trigger>{Dose}</event></listOfEvents>", "depend on a state")]
    [InlineData("<listOfEvents><event>»<delay><math><cn>1</cn></math></delay></event></listOfEvents>", "Delays")]
    [InlineData("<listOfRules><rateRule variable='p'><math><apply>»<factorial/><cn>1</cn></apply></math></rateRule></listOfRules>", "'factorial'")]
    [InlineData("<listOfRules><rateRule variable='p'><math>»<ci>q</ci></math></rateRule></listOfRules>", "'q' is not defined")]
    [InlineData("<listOfParameters>»<parameter id='q'/></listOfParameters><listOfRules><assignmentRule variable='q'><math><ci>q</ci></math></assignmentRule></listOfRules>", "depends on itself")]
    [InlineData("<listOfParameters>»<parameter id='q'/></listOfParameters><listOfRules><rateRule variable='p'><math><ci>q</ci></math></rateRule></listOfRules>", "'q' has no value")]
    [InlineData("»<listOfSurprises/>", "'listOfSurprises' is not supported")]
    public void What_a_model_cannot_say_is_refused_by_name(string sbml, string cause) => problem.Add(sbml).Refuses(cause);

    [Theory]
    [InlineData("model.xml", "<reaction id='loss'", "»<reaction id='loss' fast='true'", "fast reactions")]
    [InlineData("model.xml", "version='1'>\n<model id='decay'>", "version='1' xmlns:comp='urn:comp' comp:required='true'>\n<model id='decay'>»<comp:replacedBy/>", "package 'comp'")]
    [InlineData("model.xml", "<sbml ", "»<!DOCTYPE sbml [<!ENTITY a 'b'>]>\n<sbml ", "DTD")]
    [InlineData("model.xml", "id='p'", "»id='p\"&#10;[grid]'", "is no id")]
    [InlineData("model.xml", "id='p'", "»id='A'", "used twice")]
    [InlineData("model.xml", "</model>", "»</mode>", "not valid XML")]
    [InlineData("problem.yaml", "version: 1", "version: »2.0.0", "version '2.0.0'")]
    [InlineData("problem.yaml", "[model.xml]", "»[model.xml, model.xml]", "only one is supported")]
    [InlineData("problem.yaml", "[model.xml]", "»[../model.xml]", "outside the problem's folder")]
    [InlineData("problem.yaml", "[model.xml]", "»[&a model.xml, *a]", "no aliases")]
    [InlineData("problem.yaml", "problems:", "»extensions: {}\nproblems:", "'extensions' is not supported")]
    [InlineData("parameters.tsv", "estimate\nk|log10|0.01|10|0.5|1", "estimate|objectivePriorType\n»k|log10|0.01|10|0.5|1|normal", "needs two numbers")]
    [InlineData("parameters.tsv", "estimate\nk|log10|0.01|10|0.5|1", "estimate|objectivePriorType\n»k|log10|0.01|10|0.5|1|gamma", "cannot be 'gamma'")]
    [InlineData("parameters.tsv", "estimate\nk|log10|0.01|10|0.5|1", "estimate|objectivePriorType|objectivePriorParameters\n»k|log10|0.01|10|0.5|1|laplace|1;0", "spread")]
    [InlineData("parameters.tsv", "estimate\nk|log10|0.01|10|0.5|1", "estimate|objectivePriorType|objectivePriorParameters\n»k|log10|0.01|10|0.5|1|uniform|11;12", "allows no value")]
    [InlineData("parameters.tsv", "|0.01|", "|»0|", "above 0 on a logarithmic scale")]
    [InlineData("parameters.tsv", "|10|", "|»inf|", "finite number")]
    [InlineData("conditions.tsv", "Id\nc", "Id|k\n»c|1", "both here and in the parameter table")]
    [InlineData("conditions.tsv", "Id\nc", "Id|B\n»c|1", "names nothing")]
    [InlineData("conditions.tsv", "Id\nc", "Id|p\n»c|1,5", "is no id")]
    [InlineData("observables.tsv", "Formula\ny|A|1", "Formula|noiseDistribution\n»y|A|1|laplace", "Laplace noise")]
    [InlineData("observables.tsv", "Formula\ny|A|1", "Formula|»Noise distribution\ny|A|1|laplace", "as 'noiseDistribution'")]
    [InlineData("observables.tsv", "observableId", "»ObservableID", "as 'observableId'")]
    [InlineData("observables.tsv", "|A|", "|»A + B|", "'B' is defined neither")]
    [InlineData("observables.tsv", "|A|", "|»2 A|", "where an operator should be")]
    [InlineData("measurements.tsv", "|2|", "|»inf|", "steady state")]
    [InlineData("measurements.tsv", "|2|0", "|2|»NaN", "finite number")]
    [InlineData("measurements.tsv", "|2|0", "|2|0|»5", "more cells")]
    [InlineData("measurements.tsv", "y|c", "»y|d", "No table defines 'd'")]
    [InlineData("measurements.tsv", "ment\ny|c|2|0", "ment|noiseParameters\n»y|c|2|0|1", "0 placeholders")]
    public void A_fault_in_a_file_is_shown_where_it_stands(string file, string part, string replacement, string cause) =>
        problem.Change(file, part, replacement).Refuses(cause);

    [Theory]
    [InlineData("model.xml", "</model>", "<a>")]
    [InlineData("problem.yaml", "[model.xml]", "[")]
    [InlineData("observables.tsv", "A|1", "(")]
    public void Nesting_without_end_is_refused(string file, string part, string opening) =>
        problem.Change(file, part, $"»{string.Concat(Enumerable.Repeat(opening, 50_000))}").Refuses("nested");

    [Theory]
    [InlineData(60, 1, "parts")]
    [InlineData(1, 0, "no function may call itself")]
    public void Functions_that_expand_without_end_are_refused(int count, int stride, string cause)
    {
        static string Function(int number, string body) =>
            $"<functionDefinition id='f{number}'><math><lambda><bvar><ci>x</ci></bvar>{body}</lambda></math></functionDefinition>";
        static string Call(int number) => $"<apply><ci>f{number}</ci><ci>x</ci></apply>";
        var functions = Enumerable.Range(0, count)
            .Select(number => Function(number, $"<apply><plus/>{Call(number + stride)}{Call(number + stride)}</apply>"));

        problem.Add($"»<listOfFunctionDefinitions>{string.Concat(functions)}{Function(count, "<ci>x</ci>")}</listOfFunctionDefinitions>")
            .Change("model.xml", "<ci>k</ci>", "<apply><ci>f0</ci><ci>k</ci></apply>")
            .Refuses(cause);
    }
}
