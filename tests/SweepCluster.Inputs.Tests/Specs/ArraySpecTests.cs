using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>Models with arrays and events, and the specs and tables that give them values.</summary>
public sealed class ArraySpecTests : IDisposable
{
    private const string Model = """
        time = "continuous"

        [indices]
        a = ["0-4", "5-9", "old"]
        b = "a"

        [parameters]
        "size[a]" = { above = 0 }
        "c[a, b]" = { min = 0 }
        day = 2

        [states]
        "X[a]" = { initial = "size[a]", change = "sum(b, c[a, b] * size[b])" }

        [events.cull]
        at = "day"
        change = { "X[a]" = "-X[a] / 2" }

        """;

    private const string Spec = """
        model = "ages.toml"
        data = { file = "cases.csv" }
        fit = { output = "sum(a, X[a])" }
        region = [{ name = "North" }]

        [arrays]
        size = [10, 20, 30]
        c = "c.csv"

        """;

    private const string Table = ",0-4,5-9,old\n0-4,1.5,2,3\n5-9,4,5,6\nold,7,8,9\n";

    private readonly SpecFolder folder = new();

    public ArraySpecTests()
    {
        folder.Write("ages.toml", Model);
        folder.Write("c.csv", Table);
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Table)]
    [InlineData("age,old,0-4,5-9\n5-9,6,4,5\nold,9,7,8\n0-4,3,1.5,2\n")]
    [InlineData("Contacts a day\n;0\u20134;5 - 9;Old\n0-4;1,5;2;3\n5-9;4;5;6\nOLD;7;8;9")]
    [InlineData("\"0-4\" \"5-9\" \"old\"\n\"0-4\" 1.5 2 3\n\"5-9\" 4 5 6\n\"old\" 7 8 9\n")]
    [InlineData("\t0-4\t5-9\told\t\r\n0-4\t1.500\t2.000\t3\t\r\n5-9\t4\t5\t6\t\r\nold\t7\t8\t9e0\t\r\n\r\n")]
    public void A_matrix_is_read_by_the_names_of_its_groups(string table)
    {
        folder.Write("c.csv", table);

        Assert.Equal([1.5, 2, 3, 4, 5, 6, 7, 8, 9], Values(folder.Load(Spec).Grid, "c"));
    }

    [Theory]
    [InlineData("size = 10", "", 10, 10, 10)]
    [InlineData("\"size[a]\" = { old = 3, 0-4 = 1, 5-9 = 2 }", "", 1, 2, 3)]
    [InlineData("\"size[ last ]\" = 7\nsize = [1, 2, 3]", "", 1, 2, 7)]
    [InlineData("size = \"size.csv\"", "age,people\nold,\"3,000\"\n0-4,1\n5-9,2\n", 1, 2, 3000)]
    [InlineData("size = \"size.csv\"", "age,area,size\nold,9,3\n0-4,9,1\n5-9,9,2\n", 1, 2, 3)]
    [InlineData("size = { file = \"size.csv\", column = \"n\" }", "age,m,n\nold,9,3\n0-4,9,1\n5-9,9,2\n", 1, 2, 3)]
    [InlineData("size = \"size.csv\"", "old,0-4,5-9\n3,1,2\n", 1, 2, 3)]
    public void An_array_of_one_index_takes_its_values_in_many_forms(string line, string table, double first, double second, double third)
    {
        folder.Write("size.csv", table);

        var grid = folder.Load(Edit(Spec, "size = [10, 20, 30]", line)).Grid.OrderBy(setting => setting.Parameter, StringComparer.Ordinal);

        Assert.Equal([first, second, third], Values(grid, "size"));
    }

    [Theory]
    [InlineData(",0-4,5-9\n0-4,1,2\n5-9,4,5\nold,7,8\n", 1, "no column for 'old'")]
    [InlineData(",0-4,5-9,old\n0-4,1,2,3\nold,7,8,9\n", 1, "no row for '5-9'")]
    [InlineData(Table + "older,1,1,1\n", 5, "'older' is not a group of a")]
    [InlineData(",0-4,5-9,olde\n0-4,1,2,3\n5-9,4,5,6\nold,7,8,9\n", 1, "Did you mean 'old'?")]
    [InlineData(Table + "5-9,1,1,1\n", 5, "second row")]
    [InlineData(",0-4,5-9,old\n0-4,1,2,3\n5-9,4,,6\nold,7,8,9\n", 3, "no value")]
    [InlineData(",0-4,5-9,old\n0-4,1,2,3\n5-9,4,many,6\nold,7,8,9\n", 3, "not a number")]
    [InlineData(",0-4,5-9,old\n0-4,1,5,2,3\n5-9,4,5,6\nold,7,8,9\n", 2, "5 cells")]
    [InlineData("1,2,3\n4,5,6\n", 1, "2 rows of 3 numbers, and c needs 3 rows of 3")]
    public void A_table_of_the_wrong_shape_is_refused_at_its_line(string table, int line, string cause)
    {
        var path = folder.Write("c.csv", table);

        var error = Assert.Throws<InputException>(() => folder.Load(Spec));

        Assert.Contains(cause, error.Cause);
        Assert.Equal((path, line), (error.Place.File, error.Place.Line));
    }

    [Theory]
    [InlineData("size = [10, 20, 30]", "size = »[10, 20]", "a list of 3 numbers")]
    [InlineData("size = [10, 20, 30]", "size = [10, »[20], 30]", "one number")]
    [InlineData("size = [10, 20, 30]", "size = [10, »-20, 30]", "size[5-9] must be above 0")]
    [InlineData("size = [10, 20, 30]", "»sise = 1", "Did you mean 'size'?")]
    [InlineData("size = [10, 20, 30]", "size»[a] = 1", "needs quotes")]
    [InlineData("c = \"c.csv\"", "c = [[1, 2, 3], »[4, 5], [7, 8, 9]]", "this one has 2")]
    [InlineData("c = \"c.csv\"", "c = [»1, 2, 3]", "this is no list")]
    [InlineData("c = \"c.csv\"", "c = 1\n[grid]\n»\"c[old]\" = 1", "shape of c[a, b]")]
    [InlineData("c = \"c.csv\"", "c = 1\n[grid]\n»\"c[old, 10-14]\" = 1", "'10-14' is not a group")]
    [InlineData("c = \"c.csv\"", "c = 1\n[grid]\n\"c[old, b]\" = 1\n»\"c[a, old]\" = 2", "set c[old, old]")]
    [InlineData("c = \"c.csv\"", "[grid]\n»c = \"c.csv\"", "under [arrays]")]
    [InlineData("size = [10, 20, 30]\nc = \"c.csv\"", "c = 1\n[grid]\n»size = [10, 20, 30]", "under [arrays]")]
    [InlineData("c = \"c.csv\"", "»c = 1\n[estimate]\nc = { from = 0, to = 1 }", "no effect")]
    [InlineData("c = \"c.csv\"", "c = 1\n[indices]\n»a = [\"x\", \"x\"]", "given twice")]
    [InlineData("sum(a, X[a])", "X[»a]", "left free")]
    public void A_mistake_in_a_spec_is_named_at_its_place(string part, string replacement, string cause) =>
        folder.Refuses(Edit(Spec, part, replacement), cause);

    [Theory]
    [InlineData("c[a, b] * size[b]", "c[a, b] * size[»b + 1]", "Where b is old, b + 1 is out of range")]
    [InlineData("initial = \"size[a]\"", "initial = \"size[»b]\"", "b is left free")]
    [InlineData("b = \"a\"", "»b = \"q\"", "not an index")]
    [InlineData("\"-X[a] / 2\"", "\"-X[»b] / 2\"", "b is left free")]
    [InlineData("{ \"X[a]\" = \"-", "{ »X = \"-", "write \"X[a]\"")]
    [InlineData("at = \"day\"", "at = \"»X[old]\"", "cannot depend on 'X[old]'")]
    [InlineData("at = \"day\"", "at = »\"2021-01-10\"", "A model has no dates")]
    public void A_mistake_in_a_model_is_named_at_its_place(string part, string replacement, string cause)
    {
        var marked = Edit(Model, part, replacement);
        folder.Write("ages.toml", marked);

        folder.AssertAt("ages.toml", marked, cause, () => folder.Load(Spec));
    }

    [Fact]
    public void Elements_and_whole_arrays_are_swept_and_estimated()
    {
        var job = folder.Load(Edit(Spec, "size = [10, 20, 30]\n", "") + """
            [grid]
            "c[old,b]" = [1, 2]
            [estimate]
            size = { from = 1, to = 9 }
            "size[old]" = { from = 2, to = 9 }
            "c[0-4, 0-4]" = { from = 0, to = 1 }
            """);

        Assert.Equal(["c[old, 0-4]", "c[old, 5-9]", "c[old, old]"], job.Grid.Where(one => one.IsAxis).Select(one => one.Parameter));
        Assert.Equal([2, 3, 4, 5, 6], Values(job.Grid.Where(one => !one.IsAxis), "c"));
        Assert.Equal(
            [("size[0-4]", 1), ("size[5-9]", 1), ("size[old]", 2), ("c[0-4, 0-4]", 0)],
            job.Estimate.Select(one => (one.Parameter, (int)one.From)));
    }

    [Fact]
    public void A_region_has_its_own_arrays_and_formulas_and_a_scenario_changes_a_row()
    {
        const string Own = """{ name = "North", arrays.size = [1, 2, 3], "c[a, b]" = "size[a] / size[b]" }""";
        var spec = Edit(Spec, "{ name = \"North\" }", Own) + """
            [[scenario]]
            name = "shielding"
            from = 2020-03-05
            until = 2020-03-20
            "c[old, b]" = "c[old, b] / b"
            """;

        var region = Serial.Run(folder.Load(spec)).Regions[0];

        // Each X grows by three times its size a day, and is halved on day 2.
        Assert.Equal([24, 21, 39], region.Fit.Where(count => count.Day is >= 1 and <= 3).Select(count => Math.Round(count.Predicted, 9)));
        Assert.Equal([3, 0.75, 1.0 / 3], region.Projections[0].Changes.Select(change => change.Value));
    }

    [Fact]
    public void A_spec_gives_a_built_in_model_other_groups_and_an_event_a_date()
    {
        var spec = SpecFile.Load(folder.Write("spec.toml", """
            model = "seir-ages"
            indices = { a = ["0-4", "5-9", "old"] }
            simulate = { start = 2021-01-01, until = 5 }
            arrays = { size = [100, 200, 300], contacts = "c.csv", protected = [0, 0, 0.5] }
            grid = { beta = 0, initial_i = 0, vaccination_day = 2021-01-04 }
            """));

        var protectedOld = Serial.Run(spec.Job).Simulation!.Runs[0].Trajectory!.Single(column => column.Name == "V[old]");

        Assert.Equal([0, 0, 0, 150, 150, 150], protectedOld.Values);
        Assert.Equal(ModelDefinition.UsualTolerance, spec.Job.Model.Tolerance);
        Assert.Contains(spec.Files, file => file.Path == folder.Path("c.csv"));
    }

    private static IEnumerable<double> Values(IEnumerable<Setting> settings, string array) =>
        settings.Where(setting => ElementName.ArrayOf(setting.Parameter) == array).Select(setting => setting.Values.Single());
}
