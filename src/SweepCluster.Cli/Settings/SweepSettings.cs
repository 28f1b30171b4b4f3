using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cli.Settings;

/// <summary>The options of every command that submits a job. They change the time taken and never the answer.</summary>
internal sealed class SweepSettings
{
    private readonly Option<bool> noPrune = new("--no-prune")
    {
        Description = "Simulate every point to the last day, even one that can no longer matter. Slower, with the same results.",
    };

    private readonly Option<bool> noShare = new("--no-share")
    {
        Description = "Simulate the early days for each point, even where points do not yet differ. Slower, with the same results.",
    };

    private readonly Option<int?> tilePoints = WholeNumber.Option(
        "--tile-points",
        $"About how many points make a tile, the unit of work. A resumed sweep keeps its own. [default: {new SweepOptions().TilePoints}]",
        least: 1,
        most: 1 << 30);

    public IEnumerable<Option> Options => [noPrune, noShare, tilePoints];

    public SweepOptions Read(ParseResult parsed) => new()
    {
        Prune = !parsed.GetValue(noPrune),
        Share = !parsed.GetValue(noShare),
        TilePoints = parsed.GetValue(tilePoints) ?? new SweepOptions().TilePoints,
    };
}
