using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Tests.Drawing;

public sealed class SobolSequenceTests
{
    [Theory]
    [InlineData(0, 2752774144)]
    [InlineData(1, 3493593088)]
    [InlineData(7, 486801408)]
    [InlineData(50, 3313238016)]
    [InlineData(2 * Limits.UncertainParameters - 1, 3786670080)]
    public void An_unscrambled_point_is_that_of_SciPy(int dimension, uint digits) =>
        Assert.Equal(digits, SobolSequence.Plain(point: 10_277, dimension));

    [Fact]
    public void Scrambling_keeps_one_point_in_each_cell_and_makes_each_point_uniform()
    {
        var sequence = new SobolSequence(new(7));
        int Cell(int point, int dimension, int cells) => (int)(cells * sequence.Coordinate((uint)point, dimension));
        var points = Enumerable.Range(0, 256);

        Assert.Distinct(points.Select(point => (Cell(point, 0, 16), Cell(point, 1, 16))));
        Assert.Distinct(points.Select(point => Cell(point, 300, 256)));
        var overSeeds = Enumerable.Range(0, 4_000).Select(seed => new SobolSequence(new((ulong)seed)).Coordinate(0, 0));
        Assert.All(overSeeds.CountBy(value => (int)(10 * value)), tenth => Assert.InRange(tenth.Value, 330, 470));
    }
}
