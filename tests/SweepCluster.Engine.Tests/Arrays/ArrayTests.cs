using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Arrays;

public sealed class ArrayTests
{
    private static readonly ModelDefinition Ages = new()
    {
        Name = "ages",
        Indices =
        [
            new("a") { Groups = ["0-4", "adult", "75+"] }, new("b") { SameAs = "a" }, new("grown") { Groups = ["adult", "75+"] },
            new("k") { Count = 2 }, new("n") { Count = 4 }, new("band") { Groups = ["0", "5"] },
        ],
        Parameters = [new("x[a]", "10 * a"), new("c[a, b]", "10 * a + b"), new("y[n]", "n"), new("z[band]", "1"), new("adult", "2")],
        States = [new("S[a]", "x[a]", "1")],
        Outputs = [new("level[a]", "S[a]"), new("flow[a]", "x[a]", "0")],
    };

    [Theory]
    [InlineData("x[0-4] + x['75+'] + x[ adult ]", 60)]
    [InlineData("c[first, last]", 13)]
    [InlineData("sum(a, sum(b, (a == b) * c[a, b]))", 66)]
    [InlineData("sum(grown, x[grown] - x[grown - 1])", 20)]
    [InlineData("sum(a, sum(grown, a == grown) * x[a])", 50)]
    [InlineData("sum(a, if(a < last, x[a + 1], 1))", 51)]
    [InlineData("sum(a, if('0-4' == a, 1, x[a - 1]))", 31)]
    [InlineData("sum(n, (n - 1) * y[n - 1]) + count(k)", 16)]
    [InlineData("sum(n, n == 1 or y[n - 1] > 1)", 3)]
    [InlineData("sum(band, band > '0') + z[5]", 2)]
    [InlineData("sum(n, n > pi)", 1)]
    public void A_formula_with_indices_has_its_value(string formula, double value) =>
        Assert.Equal(value, AtStart(Ages with { Outputs = [new("it", formula)] })["it"]);

    [Theory]
    [InlineData("sum(a, x[a - 1])", 9, "Where a is 0-4, a - 1 is out of range")]
    [InlineData("sum(a, if(a == first, 0, x[a + 1]))", 27, "Where a is 75+, a + 1 is out of range")]
    [InlineData("sum(a, if(t > 1, x[a + 2147483647], 0))", 19, "out of range")]
    [InlineData("y[5]", 2, "The groups of n are 1 to 4")]
    [InlineData("y[0]", 2, "The groups of n are 1 to 4")]
    [InlineData("x[1]", 2, "0-4, adult, 75+")]
    [InlineData("x[adlut]", 2, "Did you mean 'adult'?")]
    [InlineData("1 + x[a]", 6, "a is left free")]
    [InlineData("sum(a, c[a, b])", 12, "b is left free")]
    [InlineData("2 * x", 4, "x[a] is an array")]
    [InlineData("c[adult]", 0, "has 2 indices, not 1")]
    [InlineData("adult[1]", 0, "not an array")]
    [InlineData("sum(a, sum(a, x[a]))", 11, "already in use")]
    [InlineData("sum(q, 1)", 4, "'q' is not an index")]
    [InlineData("sum(x[a])", 4, "sum takes an index and a formula")]
    [InlineData("sum(k, y[k])", 9, "k runs over 1 to 2")]
    [InlineData("sum(k, x[k])", 9, "k runs over 1 to 2")]
    [InlineData("sum(a, a == 0-4)", 7, "in quotes")]
    [InlineData("sum(a, a == 0)", 7, "counts from 1")]
    [InlineData("sum(a, a == adult)", 12, "both a group and a value")]
    [InlineData("sum(a, a == 'old')", 12, "not a group of a")]
    [InlineData("sum(a, sum(k, a == k))", 19, "different groups")]
    [InlineData("sum(band, band == 2)", 10, "named by numbers")]
    [InlineData("1 + 'adult'", 4, "only be compared")]
    [InlineData("x[adult", 1, "never closed")]
    [InlineData("x[]", 2, "should stand here")]
    public void A_mistake_is_named_at_its_character(string formula, int offset, string words)
    {
        var fault = Refusal(Ages with { Outputs = [new("it", formula)] });

        Assert.Contains(words, fault.Message);
        Assert.Equal(new(JobPart.Output, "it", "value") { Offset = offset }, fault.Place);
    }

    [Fact]
    public void The_entry_that_names_most_groups_gives_an_element()
    {
        var values = AtStart(Ages with { Outputs = [new("m[last, first]", "3"), new("m[a, k]", "1"), new("m[75+, k]", "10 * k")] });

        Assert.Equal(
            [("m[0-4, 1]", 1), ("m[0-4, 2]", 1), ("m[adult, 1]", 1), ("m[adult, 2]", 1), ("m[75+, 1]", 3), ("m[75+, 2]", 20)],
            values.Skip(3).Select(value => (value.Key, (int)value.Value)));
    }

    [Theory]
    [InlineData("is not an index", "m[q]")]
    [InlineData("not declared", "m[adult]")]
    [InlineData("index a twice", "m[a, a]")]
    [InlineData("already declared", "m[a]", "m[b]")]
    [InlineData("Did you mean 'adult'?", "m[a]", "m[adlut]")]
    [InlineData("shape", "m[a]", "m[adult, k]")]
    [InlineData("Both", "m[a, k]", "m[adult, k]", "m[a, 1]")]
    [InlineData("already the name", "m", "m[a]")]
    [InlineData("model's indices", "k")]
    [InlineData("model's parameters", "x[k]")]
    [InlineData("cannot be a name", "m[a")]
    [InlineData("3 indices at most", "m[a, b, k, n]")]
    public void A_wrong_declaration_is_refused_at_its_entry(string words, params string[] names)
    {
        var fault = Refusal(Ages with { Lets = [.. names.Select(name => new Let(name, "1"))] });

        Assert.Contains(words, fault.Message);
        Assert.Equal(new(JobPart.Let, names[^1]), fault.Place);
    }

    [Theory]
    [InlineData(2_000_000_000, "m[a]", "1", "groups")]
    [InlineData(2_000, "m[a, b, c]", "1", "names")]
    [InlineData(2_000, "m[a]", "sum(b, sum(c, b * c))", "operations")]
    [InlineData(2_000, "m[a]", "sum(b, 1)", "operations")]
    [InlineData(500, "m[a, b]", "1 + a * b - a / b + 2", "operations")]
    [InlineData(2_000, "m[a]", "if(a == last, 1, m[a + 1])", "chain")]
    [InlineData(2_000, "m[a]", "if(a == first, 1, m[a - 1])", "chain")]
    public void A_size_past_the_limits_is_refused_before_memory_is_spent(int groups, string name, string formula, string words)
    {
        var model = new ModelDefinition
        {
            Name = "large",
            Indices = [new("a") { Count = groups }, new("b") { SameAs = "a" }, new("c") { SameAs = "a" }],
            Lets = [new(name, formula)],
            States = [new("S", "1", "0")],
        };
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(words, Refusal(model).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 30_000_000);
    }

    [Theory]
    [InlineData("level[ adult ]", 21)]
    [InlineData("sum(a, level[a])", 63)]
    [InlineData("S[0-4] + level[75+]", 42)]
    [InlineData("sum(grown, flow[grown])", 50)]
    public void A_series_is_an_element_or_a_sum(string output, double onDayOne) =>
        Assert.Equal(onDayOne, Serial.Run(Fit(output)).Regions[0].Fit[0].Predicted);

    [Theory]
    [InlineData(null, "level is an array")]
    [InlineData("level", "level[a] is an array")]
    [InlineData("level[a]", "left free")]
    [InlineData("2 * level[adult]", "added up")]
    [InlineData("level[adult] + flow[adult]", "one is a flow")]
    public void A_series_that_is_neither_is_refused(string? output, string words) =>
        Assert.Contains(words, Assert.Throws<JobException>(() => Sweep.Create(Fit(output))).Message);

    [Fact]
    public void A_job_with_arrays_comes_back_from_its_bytes()
    {
        var model = Ages with { Lets = [new("l[k]", "k")], Events = [new("school[k]", "l[k] / 2", [new("S[a]", "k * x[a]")])] };
        var sweep = Sweep.Create(Fit("level[adult]") with { Model = model });

        var decoded = Sweep.Decode(sweep.JobBytes, new() { TilePoints = 7 });

        Assert.Equal(sweep.Id, Sweep.Create(decoded.Job).Id);
        Assert.Equal(21 + 20 + 40, decoded.Run().Regions[0].Fit[0].Predicted);
    }

    [Fact]
    public void Random_text_with_indices_is_either_read_or_refused()
    {
        string[] pieces =
            ["x[", "c[", "a", "b", "]", "]", ",", "sum(a,", "sum(b,", ")", "x[a]", "-1", "+", "*", "==", "'", "last", "if(a>1,"];
        var random = new Random(1);
        var outcomes = Enumerable.Range(0, 1500)
            .Select(_ => string.Concat(Enumerable.Range(0, random.Next(1, 7)).Select(_ => pieces[random.Next(pieces.Length)])))
            .Select(text => Record.Exception(() => ModelChecker.Check(Ages with { Lets = [new("it[a]", text)] })))
            .ToList();

        Assert.All(outcomes.OfType<Exception>(), fault => Assert.IsType<JobException>(fault));
        Assert.Contains(null, outcomes);
    }

    private static Job Fit(string? output) => new()
    {
        Model = Ages,
        Fit = new() { Output = output },
        Regions = [new() { Name = "Town", Start = new(2020, 3, 1), Observations = [new(1, 5), new(2, 5)] }],
    };

    private static Dictionary<string, double> AtStart(ModelDefinition model) =>
        Serial.Run(new() { Model = model, Simulation = new(1, [new("only", [])]) }).Simulation!.Runs[0].Trajectory!
            .ToDictionary(column => column.Name, column => column.Values[0]);

    private static JobException Refusal(ModelDefinition model) => Assert.Throws<JobException>(() => ModelChecker.Check(model));
}
