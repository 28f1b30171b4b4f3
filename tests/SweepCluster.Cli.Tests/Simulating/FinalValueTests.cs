using Google.Protobuf;
using SweepCluster.Engine.Methods.Simulate;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;
using static SweepCluster.Cli.Tests.Simulating.Simulations;

namespace SweepCluster.Cli.Tests.Simulating;

public sealed class FinalValueTests
{
    [Theory]
    [InlineData("")]
    [InlineData("integration.tolerance = 1e-6")]
    public void A_deterministic_run_has_the_last_value_of_each_output_to_the_digit(string steps)
    {
        var result = Load(Seir, $"simulate.until = 30\ngrid.r0 = [1, -1, 2, 3]\n{steps}").Run();

        var summaries = Table(result, "summaries.csv");

        Assert.Equal(["final_cases", "final_attack"], summaries[0][^2..]);
        var lastRows = Table(result, "trajectories.csv").Where(row => row[1] == "30").Select(row => row[^2..]);
        Assert.Equal(lastRows, summaries.Skip(1).Select(row => row[^2..]));
        Assert.Equal(4, summaries.Length);
    }

    [Fact]
    public void An_output_gives_way_to_the_columns_that_have_its_name()
    {
        var result = Load(
            """
            time = "discrete"
            parameters.final_x = 1
            states.N = { initial = 0, change = "final_x" }
            outputs = { size = "N", x = "2 * N" }
            """,
            "simulate.until = 3\ngrid.final_x = [1, 2]").Run();

        var table = Table(result, "summaries.csv");

        Assert.Equal("scenario,final_x,peak,peak_time,final_size,r0,final_size_,final_x_", string.Join(',', table[0]));
        Assert.Equal(["6", "12"], table[2][^2..]);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void Runs_that_were_stored_without_them_get_them_when_the_sweep_is_concluded(int oldTiles)
    {
        var sweep = Sweep.Create(Load(Seir, "simulate.until = 30\ngrid.r0 = [1, 2, 3, 4]").Job, new() { TilePoints = 1 });
        var (tally, runner) = (sweep.Begin(), sweep.CreateRunner(Simd.Widest));
        for (var tile = 0; tile < sweep.Phases[0].Tiles; tile++)
        {
            var range = new TileRange(0, tile, tile + 1);
            var partial = PartialMessage.Parser.ParseFrom(runner.Run(range, tally.Brief(range), () => false).Partial);
            var runs = RunsMessage.Parser.ParseFrom(partial.Regions[0]);
            Assert.Equal(2, runs.Further.Count);
            if (tile < oldTiles)
            {
                runs.Further.Clear();
            }

            partial.Regions[0] = runs.ToByteString();
            tally.Merge(range, partial.ToByteArray());
        }

        Assert.Equal(Table(sweep.Run(), "summaries.csv"), Table(sweep.Finish(tally.Save()), "summaries.csv"));
    }
}
