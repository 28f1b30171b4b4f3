using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Simulating;

public sealed class TableReadingTests : IDisposable
{
    private const string Model = """
        time = "discrete"
        indices.a = ["young", "old"]
        states.X = { initial = "seed - 1", change = "(beta - gamma) * X * sum(a, share[a]) * if(t > close, 0, 1)" }
        outputs.x = "X"
        roles.r0 = "r0"
        [parameters]
        r0 = { default = "beta / gamma", min = 0 }
        beta = { default = "r0 * gamma", min = 0 }
        gamma = { default = 0.25, above = 0 }
        seed = 2
        close = 100
        "share[a]" = 0.5
        """;

    private const string Samples = "region,chain,sample,loss,r0,dispersion,mu\nA,1,1,9,1.5,3,0\nB,1,1,9,2,3,0\nB,1,2,9,2.5,3,0\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("r0,gamma\n1.5,0.125\n2,0.25\n")]
    [InlineData("Sets\r\n\r\nR0;Gamma\r\n1,5;0,125\r\n2;25 %\r\nSource: a guess\r\n")]
    [InlineData("\"\",\"r0\",\"gamma\"\n\"1\",1.5,0.125\n\"2\",2,0.25\n")]
    [InlineData("\"r0\" \"gamma\"\n\"1\" 1.5 0.125\n\"2\" 2 0.25\n")]
    [InlineData("r0,gamma\n1.5,0.125\n# more\nr0,gamma\n2,0.25\n")]
    [InlineData("[{\"r0\": 1.5, \"gamma\": 0.125}, {\"gamma\": 0.25, \"r0\": 2}]")]
    [InlineData("r0,beta,gamma\n1.5,0.1875,0.125\n2,0.5,0.25\n")]
    public void Every_spelling_of_a_table_gives_the_same_columns(string text) =>
        Assert.Equal("r0=1.5,2 gamma=0.125,0.25", Columns(Load(text)));

    [Theory]
    [InlineData("r0\n1.5\n2\n")]
    [InlineData("r0\n1,5\n2\n")]
    [InlineData("My sets\nr0\n1.5\n2\n\n")]
    public void A_table_may_have_one_column(string text) => Assert.Equal("r0=1.5,2", Columns(Load(text)));

    [Fact]
    public void Dates_count_from_the_start_and_words_label_the_rows()
    {
        var spec = Load("variant,r0,close\nmild,1.5,13/03/2020\n#2,2,01/04/2020\n", more: "start = 2020-03-01");

        Assert.Equal("r0=1.5,2 close=12,31", Columns(spec));
        Assert.Equal(["mild", "#2"], Table(spec).Labels);
        Assert.Contains("lost their format", Assert.Single(Load("r0,close\n1,43900\n", more: "start = 2020-03-01").Warnings));
    }

    [Theory]
    [InlineData("r0,share[ old ]\n1,0.25\n", "[arrays]\nshare = [0.1, 0.2]", "r0=1 share[old]=0.25")]
    [InlineData("r0,share.old.\n1,0.25\n", "", "r0=1 share[old]=0.25")]
    [InlineData("r0,share,share[old]\n1,0.75,0.25\n", "", "r0=1 share[young]=0.75 share[old]=0.25")]
    public void A_column_may_give_an_element_or_a_whole_array(string text, string more, string expected) =>
        Assert.Equal(expected, Columns(Load(text, more: more)));

    [Fact]
    public void A_fits_samples_are_read_as_they_are_and_keep_their_row_numbers()
    {
        var spec = Load(Samples, "where = { region = \"B\" }");

        Assert.Equal("r0=2,2.5", Columns(spec));
        Assert.Equal([2, 3], Table(spec).Numbers);
        Assert.Collection(
            spec.Warnings,
            text => Assert.Contains("'mu' is passed over", text),
            text => Assert.Contains("defaults are used for gamma, seed, close and share", text));
        Assert.Equal(["A", "B", "B"], Table(Load(Samples, "label = \"region\"")).Labels);
        Assert.Contains(spec.Files, file => file.Path.EndsWith("sets.csv", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Samples, "", "sets.csv:1: The rows are of 2 regions")]
    [InlineData("r0,gama\n1,2\n", "", "sets.csv:1:2: The column 'gama' names no parameter. Did you mean 'gamma'?")]
    [InlineData("chain,sample,loss,r0,gama\n1,1,1,1,2\n", "", "The column 'gama' names no parameter")]
    [InlineData("r0,gama\n1,1/5\n", "", "Did you mean 'gamma'?")]
    [InlineData("r0,rate\n1,0.2/day\n", "", "The column 'rate' names no parameter")]
    [InlineData("parameter,value\nr0,2\ngamma,0.2\n", "", "each needs a column of its own")]
    [InlineData("parameter,value\nr0,2\n", "", "each needs a column of its own")]
    [InlineData("r0,beta,gamma\n2,0.2469,0.1234\n", "", "spec.toml:4:1: The column r0 has no effect once beta is set")]
    [InlineData("r0\n1\n", "[[scenario]]\nname = \"a\"\ngamma = \"gamma / 2\"", "give the model a factor as a parameter")]
    [InlineData("r0,gamma\n1,2\n1,\n", "", "sets.csv:3:2: The cell under 'gamma' is blank")]
    [InlineData("r0\n1\n\n2\n", "", "sets.csv:3:1: The cell under 'r0' is blank")]
    [InlineData("r0,gamma\n1,2\n#DIV/0!,#N/A\n", "", "sets.csv:3:1: '#DIV/0!' under 'r0' is not a number")]
    [InlineData("r0,gamma\n1,2\n1,0\n", "", "sets.csv:3:2: gamma must be above 0, not 0")]
    [InlineData("r0,seed\n1,2\n1,0.5\n", "", "sets.csv:3: With this row, ")]
    [InlineData("r0,close\n1,2020-03-01\n", "", "sets.csv:2:2: A date needs a day 0")]
    [InlineData("r0,gamma\n1,2\n", "[grid]\ngamma = 1", "spec.toml:6:1: gamma is set both here and by a column of the table")]
    public void A_fault_is_an_error_at_its_place(string text, string more, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Load(text, more: more)).Message);

    [Fact]
    public void The_rows_and_their_random_runs_count_against_the_limit() => Assert.Contains(
        "2 rows make 1,200,000",
        Assert.Throws<InputException>(() => Load("r0\n1\n2\n", more: "[random]\nruns = 600000", model: Simulations.Seir)).Message);

    [Theory]
    [InlineData("beta = 1, r0 = \"beta / gamma\"", "gamma=0.25 beta=0.51")]
    [InlineData("r0 = 1, beta = \"r0 * gamma\"", "gamma=0.25 r0=2")]
    [InlineData("r0 = \"beta / gamma\", beta = \"r0 * gamma\"", "gamma=0.25 r0=2")]
    public void What_a_fit_derived_is_left_to_its_formula_though_its_estimate_differs(string formulas, string expected) => Assert.Equal(
        expected, Columns(Load("days,points,loss,gamma,beta,r0\n8,0,9,0.25,0.51,2\n", model: Growth(formulas))));

    [Fact]
    public void A_column_that_would_pass_for_R0_is_refused() => Assert.Contains(
        "reported with an R0 that they do not have",
        Assert.Throws<InputException>(() => Load("r0\n1.5\n3\n", model: Growth("beta = 1, r0 = \"beta / gamma\""))).Message);

    [Theory]
    [InlineData("beta,dummy\n1,1\n2,2\n", "", "nothing depends on dummy")]
    [InlineData("beta\n1\n2\n", "[[scenario]]\nname = \"a\"\ngamma = 2", "change of gamma. To let it follow, add ignore = [\"beta\"]")]
    public void A_column_that_is_idle_or_pins_a_formula_is_warned_of(string text, string more, string expected)
    {
        var spec = Load(text, more: more, model: Growth("r0 = 1, beta = \"r0 * gamma\", dummy = 0"));

        Assert.Contains(expected, Assert.Single(spec.Sweep.Run().Simulation!.Warnings).Message);
    }

    [Fact]
    public void A_column_can_be_ignored_so_that_the_grid_sets_its_parameter() =>
        Assert.Equal("r0=1", Columns(Load("r0,gamma,score\n1,2,3\n", "ignore = [\"gamma\", \"score\"]", "[grid]\ngamma = 1")));

    private static string Growth(string parameters) =>
        $"time = \"discrete\"\nparameters = {{ gamma = 1, {parameters} }}\noutputs.x = \"exp((beta - gamma) * t)\"\nroles.r0 = \"r0\"";

    private static ParameterSets Table(SpecFile spec) => spec.Job.Simulation!.Table!;

    private static string Columns(SpecFile spec) =>
        string.Join(' ', Table(spec).Columns.Select(column => $"{column.Parameter}={string.Join(',', column.Values)}"));

    /// <param name="keys">Of the table, besides its file.</param>
    /// <param name="more">What follows it in the spec.</param>
    private SpecFile Load(string text, string keys = "", string more = "", string model = Model)
    {
        folder.Write("model.toml", model);
        folder.Write("sets.csv", text);
        var table = keys is "" ? "\"sets.csv\"" : $"{{ file = \"sets.csv\", {keys} }}";
        return SpecFile.Load(folder.Write("spec.toml", $"model = \"model.toml\"\n[simulate]\nuntil = 3\ntable = {table}\n{more}"));
    }
}
