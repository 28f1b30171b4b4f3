using SweepCluster.Inputs.Petab.Formulas;
using SweepCluster.Inputs.Tests.Petab;
using static SweepCluster.Inputs.Tests.Petab.PetabFolder;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>The operators and functions of PEtab's specification, and SBML as its writers leave it.</summary>
public sealed class PetabMathTests : IDisposable
{
    private const string Law = "<apply><times/><ci>cell</ci><ci>k</ci><ci>A</ci></apply>";
    private const string Packages = "version='1' xmlns:comp='urn:comp' comp:required='true' xmlns:d='urn:d' d:required='true'>";

    private readonly PetabFolder problem = new();

    public void Dispose() => problem.Dispose();

    [Theory]
    [InlineData("1 || 0 && 0", 0)]
    [InlineData("0 && 0 || 1", 1)]
    [InlineData("1 || 1 && 0 || 0", 0)]
    [InlineData("1 || (0 && 0)", 1)]
    [InlineData("2 && 3 == 3", 1)]
    [InlineData("3 > 2 > 1", 0)]
    [InlineData("2 == 2 < 2", 1)]
    [InlineData("1 + 1 < 3", 1)]
    [InlineData("8 - 4 - 2 + 1", 3)]
    [InlineData("8 / 4 / 2 * 3 + 1", 4)]
    [InlineData("!0 * 5", 5)]
    [InlineData("!1 == 2", 0)]
    [InlineData("!2 ^ 0", 0)]
    [InlineData("-!0", -1)]
    [InlineData("-2 ^ 2", -4)]
    [InlineData("2 ^ 3 ^ 2", 512)]
    [InlineData("2 ^ -1 ^ 2 * 4", 2)]
    public void Operators_bind_as_PEtab_says(string formula, double expected) => Assert.Equal(expected, Value(formula));

    [Fact]
    public void The_written_model_keeps_that_order()
    {
        const string Formula = "(p > 0 ¦¦ p > 5 && p > 6) + 2 * (p > 2 > 1) + 4 * (!p == 2) + 8 * (TRUE && !false) + 16 * (p < inf)";
        problem.Change("observables.tsv", "y|A", $"y|{Formula}");

        Assert.Equal(24, problem.Observed(), 1e-9);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(-2e-5)]
    [InlineData(0.3)]
    [InlineData(-0.9)]
    [InlineData(1.7)]
    [InlineData(-40)]
    public void Each_trigonometric_function_agrees_with_the_library(double x)
    {
        (string Name, double Value)[] functions =
        [
            ("tan", Math.Tan(x)), ("cot", 1 / Math.Tan(x)), ("sec", 1 / Math.Cos(x)), ("csc", 1 / Math.Sin(x)),
            ("sinh", Math.Sinh(x)), ("cosh", Math.Cosh(x)), ("coth", 1 / Math.Tanh(x)), ("sech", 1 / Math.Cosh(x)), ("csch", 1 / Math.Sinh(x)),
            ("arcsin", Math.Asin(x)), ("acos", Math.Acos(x)), ("atan", Math.Atan(x)), ("arccot", Math.Atan(1 / x)),
            ("arcsec", Math.Acos(1 / x)), ("arccsc", Math.Asin(1 / x)), ("asinh", Math.Asinh(x)), ("arccosh", Math.Acosh(x)),
            ("arctanh", Math.Atanh(x)), ("arccoth", Math.Atanh(1 / x)), ("arcsech", Math.Acosh(1 / x)), ("arccsch", Math.Asinh(1 / x)),
        ];

        Assert.All(functions, one => Assert.Equal(one.Value, Value($"{one.Name}({x:R})"), double.IsNaN(one.Value) ? 0 : 1e-10 * Math.Abs(one.Value)));
    }

    [Theory]
    [InlineData(Law, $"<apply><apply><semantics><apply>{Law}</apply><annotation/></semantics></apply></apply>")]
    [InlineData("<ci>k</ci>", "<apply><piecewise><otherwise><apply><ci>k</ci></apply></otherwise></piecewise></apply>")]
    [InlineData("version='1'>", $"{Packages}<comp:listOfModelDefinitions><comp:modelDefinition/></comp:listOfModelDefinitions>")]
    [InlineData("version='1'>\n<model id='decay'>", $"{Packages}<model><comp:listOfSubmodels/><comp:listOfPorts><comp:port comp:idRef='A'/></comp:listOfPorts>")]
    public void Wrappers_and_packages_that_change_nothing_are_passed_over(string part, string replacement) =>
        Assert.Equal(4 / Math.E, problem.Change("model.xml", part, replacement).Observed(), 1e-6);

    [Theory]
    [InlineData("id='p'", "»id='p' d:size='3'", "package 'd'")]
    [InlineData("</model>", "»<c:listOfSubmodels xmlns:c='urn:undeclared'><c:submodel/></c:listOfSubmodels></model>", "package 'c'")]
    [InlineData(Law, $"<apply>»{Law}<cn>2</cn></apply>", "'apply' with 1 argument")]
    public void Those_that_change_the_model_are_refused(string part, string replacement, string cause) =>
        problem.Change("model.xml", "version='1'>", Packages).Change("model.xml", part, replacement).Refuses(cause);

    [Theory]
    [InlineData("2e15")]
    [InlineData("1234567890123456")]
    [InlineData("6.02214076e23")]
    [InlineData("100000000000000000000000000000000000000000000000000000000000")]
    public void A_large_number_is_read_wherever_it_stands(string text)
    {
        var large = double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
        problem.Change("model.xml", "initialConcentration='4'", $"initialConcentration='{text}'")
            .Set("conditions.tsv", $"conditionId|p\nc|{text}\n")
            .Change("parameters.tsv", "\nk", $"\nq|lin|0|{text}|{text}|1\nk")
            .Set("observables.tsv", $"observableId|observableFormula|noiseFormula\ny|A + p - q + {text}|noiseParameter1_y\n")
            .Set("measurements.tsv", $"observableId|simulationConditionId|time|measurement|noiseParameters\ny|c|0|{text}|{text}\ny|c|0|-{text}|{large * 3:R}\n");

        Assert.Equal(Normal(large, large) + Normal(3 * large, 3 * large), problem.Loss(), 1e-9);
    }

    private static double Value(string formula) => ((Expr.Number)InfixReader.Read(formula).Fold()).Value;
}
