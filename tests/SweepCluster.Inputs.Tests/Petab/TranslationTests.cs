using SweepCluster.Engine.Jobs;
using static SweepCluster.Inputs.Tests.Petab.PetabFolder;

namespace SweepCluster.Inputs.Tests.Petab;

/// <summary>What SBML and PEtab mean, against solutions in closed form.</summary>
public sealed class TranslationTests : IDisposable
{
    private const double Decayed = 4 / Math.E;

    private readonly PetabFolder problem = new();

    public void Dispose() => problem.Dispose();

    [Theory]
    [InlineData("initialConcentration='4'", "initialAmount='4'", Decayed / 2)]
    [InlineData("initialConcentration='4'", "initialConcentration='4' hasOnlySubstanceUnits='true'", 8 / (Math.E * Math.E))]
    [InlineData("initialConcentration='4'", "initialConcentration='4' boundaryCondition='true'", 4)]
    [InlineData("initialConcentration='4'", "initialConcentration='4' conversionFactor='p'", Decayed / (Math.E * Math.E))]
    [InlineData("stoichiometry='1'", "id='n' stoichiometry='2'", Decayed / Math.E)]
    [InlineData("</kineticLaw>", "<listOfLocalParameters><localParameter id='k' value='1'/></listOfLocalParameters></kineticLaw>", Decayed / Math.E)]
    public void Species_and_reactions_mean_what_SBML_says(string part, string replacement, double expected) =>
        Assert.Equal(expected, problem.Change("model.xml", part, replacement).Observed(), 1e-6);

    [Fact]
    public void A_compartment_that_grows_dilutes_its_species() => Assert.Equal(
        8 / Math.E / 8,
        problem.Add("<listOfRules><rateRule variable='cell'><math><ci>p</ci></math></rateRule></listOfRules>").Observed(),
        1e-6);

    [Fact]
    public void An_initial_assignment_sees_the_start_that_a_condition_sets()
    {
        problem.Add($"<listOfInitialAssignments><initialAssignment symbol='p'><math><apply><plus/><ci>A</ci>{Time}</apply></math></initialAssignment></listOfInitialAssignments>")
            .Set("conditions.tsv", "conditionId|A|cell\nc|7|NaN\n")
            .Change("observables.tsv", "y|A", "y|p + A");

        Assert.Equal(7 + (7 / Math.E), problem.Observed(), 1e-6);
    }

    [Theory]
    [InlineData("<apply><log/><cn>1000</cn></apply>", 3)]
    [InlineData("<apply><log/><logbase><cn>2</cn></logbase><cn type='rational'>16<sep/>2</cn></apply>", 3)]
    [InlineData("<apply><root/><degree><cn>3</cn></degree><cn type='e-notation'>0.8<sep/>1</cn></apply>", 2)]
    [InlineData("<apply><minus/><cn>9</cn><apply><minus/><cn>5</cn><cn>-1</cn></apply></apply>", 3)]
    [InlineData("<apply><power/><cn>-3</cn><cn>2</cn></apply>", 9)]
    [InlineData("<apply><minus/><apply><rem/><cn>-7</cn><cn>4</cn></apply></apply>", 3)]
    [InlineData("<apply><arccos/><cn>-1</cn></apply>", Math.PI)]
    [InlineData("<apply><ci>less</ci><cn>1</cn><ci>k</ci></apply>", 0.5)]
    [InlineData($"<piecewise><piece><cn>5</cn><apply><lt/><cn>0</cn>{Time}<cn>1</cn></apply></piece><piece><cn>6</cn><true/></piece></piecewise>", 6)]
    public void MathML_is_translated(string formula, double expected)
    {
        const string Less = "<lambda><bvar><ci>k</ci></bvar><bvar><ci>x</ci></bvar><apply><minus/><ci>k</ci><ci>x</ci></apply></lambda>";
        problem.Add($"<listOfFunctionDefinitions><functionDefinition id='less'><math>{Less}</math></functionDefinition></listOfFunctionDefinitions>")
            .Add($"<listOfRules><assignmentRule variable='p'><math>{formula}</math></assignmentRule></listOfRules>")
            .Change("observables.tsv", "y|A", "y|p");

        Assert.Equal(expected, problem.Observed(), 1e-9);
    }

    [Theory]
    [InlineData("-p**2 + 2^-1 * 20 + time", 3)]
    [InlineData("log(exp(2)) + log(8, 2) + pow(p, 2) / (2 * p) * 2", 8)]
    [InlineData("piecewise(1, p < 3 && k > 0, 2)", 2)]
    public void An_observable_formula_is_read_as_PEtab_writes_it(string formula, double expected) =>
        Assert.Equal(expected, problem.Change("observables.tsv", "y|A", $"y|{formula}").Observed(), 1e-9);

    [Fact]
    public void A_formula_too_long_for_a_model_is_cut_into_lets()
    {
        var terms = string.Concat(Enumerable.Range(1, 1500).Select(term => $"<cn>{term}.0000000000001</cn>"));
        problem.Add($"<listOfRules><assignmentRule variable='p'><math><apply><plus/>{terms}</apply></math></assignmentRule></listOfRules>");

        Assert.Equal(750 * 1501, problem.Change("observables.tsv", "y|A", "y|p").Observed(), 1e-6);
    }

    [Fact]
    public void Each_measurement_has_its_own_overrides()
    {
        problem.Set("conditions.tsv", "conditionId\nc\nd\n")
            .Set("observables.tsv", """
                observableId|observableFormula|noiseFormula|observableTransformation
                y|observableParameter1_y * A|2 * noiseParameter1_y|
                z|A|noiseParameter1_z * z|log
                """)
            .Set("measurements.tsv", """
                observableId|simulationConditionId|time|measurement|observableParameters|noiseParameters
                y|c|0|-99|10|5
                y|c|2|1e-30|k|0.5
                y|d|0|999|p|100
                z|d|0|3||k
                """);

        var expected = Normal(139, 10) + Normal(Decayed / 2, 1) + Normal(987, 200) + Normal(Math.Log(0.75), 2) + Math.Log(3);

        Assert.Equal(expected, problem.Loss(), 1e-6);
    }

    [Fact]
    public void Ids_that_mean_something_else_here_stay_apart()
    {
        string[] conditions = ["c_1", "C1", "total", "UK", "GB", "NA", "World", "all"];
        problem.Change("model.xml", "id='p'", "id='t' value='1'/><parameter id='start'")
            .Set("observables.tsv", "observableId|observableFormula|noiseFormula\nA|t * start + time|1\n")
            .Set("conditions.tsv", $"conditionId|start\n{string.Concat(conditions.Select((id, index) => $"{id}|{index}\n"))}")
            .Set("measurements.tsv", $"observableId|simulationConditionId|time|measurement\n{string.Concat(conditions.Select((id, index) => $"A|{id}|1|{index + 1}\n"))}");

        Assert.Equal(conditions.Length * Normal(0, 1), problem.Loss(), 1e-9);
    }

    [Fact]
    public void A_parameter_is_shared_only_if_several_conditions_use_it()
    {
        problem.Change("parameters.tsv", "\nk", "\nown|lin|0|9||1\nidle|lin|0|9|2|1\nk")
            .Set("conditions.tsv", "conditionId|A\nc|own\nd|\nunused|idle\n")
            .Change("measurements.tsv", "y|c", "y|d|1|2\ny|c|1|3\ny|c");

        var import = problem.Import(nominal: false);

        Assert.Equal(
            [new("own", 0, 9), new EstimatedParameter("k", 0.01, 10) { LogScale = true, Shared = true }], import.Spec.Job.Estimate);
        Assert.Contains("Parameters on which no measurement depends are fixed: idle.", import.Notes);
        Assert.Contains("Conditions with no measurement are left out: unused.", import.Notes);
    }

    [Fact]
    public void An_import_never_overwrites_an_edited_file()
    {
        var spec = problem.Import().Spec.Files[0].Path;
        File.AppendAllText(spec, "# mine");

        Assert.Throws<InputException>(() => problem.Import());

        Assert.EndsWith("# mine", File.ReadAllText(spec), StringComparison.Ordinal);
    }
}
