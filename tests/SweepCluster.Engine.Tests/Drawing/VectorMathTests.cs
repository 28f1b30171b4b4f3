namespace SweepCluster.Engine.Tests.Drawing;

public sealed class VectorMathTests
{
    [Theory]
    [InlineData("exp")]
    [InlineData("expm1")]
    [InlineData("log")]
    [InlineData("log1p")]
    public void A_function_agrees_with_the_C_library_over_its_whole_range_whatever_is_beside_it(string name)
    {
        var random = new Random(1);
        IEnumerable<double> Many(Func<double> next) => Enumerable.Range(0, 10_000).Select(_ => next());
        double[] values =
        [
            0, 1, -1, 709.78, 709.79, -745.1, -745.2, double.Epsilon, double.MaxValue, double.MinValue,
            double.NaN, double.PositiveInfinity, double.NegativeInfinity,
            .. Many(() => 4 * random.NextDouble() - 2),
            .. Many(() => 1500 * random.NextDouble() - 750),
            .. Many(() => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1060, 1024))),
            .. Many(() => 1 + Math.ScaleB(random.NextDouble() - 0.5, -random.Next(52))),
        ];
        var found = Columns.Apply(name, values);
        foreach (var (x, y) in values.Zip(found))
        {
            var expected = Reference(name, x);
            var unit = Math.BitIncrement(Math.Abs(expected)) - Math.Abs(expected);
            if (!y.Equals(expected) && !(Math.Abs(y - expected) <= 4 * unit))
            {
                Assert.Fail($"{name}({x:R}) is {expected:R}, not {y:R}");
            }
        }

        // A NaN keeps its whole vector off the short cut.
        Assert.Equal(found, Columns.Apply(name, [.. values.SelectMany(x => new[] { x, double.NaN })]).Where((_, i) => i % 2 == 0));
    }

    // .NET's own ExpM1 and LogP1 lose their digits near 0. These are Kahan's forms, which are right to about two units.
    private static double Reference(string name, double x) => (name, Math.Exp(x), 1 + x) switch
    {
        ("exp", var exp, _) => exp,
        ("log", _, _) => Math.Log(x),
        ("expm1", 1, _) or ("log1p", _, 1) => x,
        ("expm1", var exp, _) => Math.Abs(x) < 1 ? (exp - 1) * x / Math.Log(exp) : exp - 1,
        (_, _, var sum) => Math.Abs(x) < 1 ? Math.Log(sum) * x / (sum - 1) : Math.Log(sum),
    };
}
