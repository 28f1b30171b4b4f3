using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cli.Settings;

/// <summary>The options that say how this process computes.</summary>
internal sealed class ComputeSettings
{
    public Option<int?> Threads { get; } =
        WholeNumber.Option("--threads", "How many threads compute. [default: one a core]", least: 1, most: ClusterLimits.Threads);

    public Option<SimdWidth?> Width { get; } = new("--simd")
    {
        Description = "The vector width in bits. Any runs on any CPU, with the same results. [default: the widest that this CPU has]",
        HelpName = "512|256|128|scalar",
        CustomParser = result =>
        {
            var width = ParseWidth(result.Tokens[^1].Value);
            if (width is null)
            {
                result.AddError($"--simd takes 512, 256, 128 or scalar, not '{result.Tokens[^1].Value}'.");
            }

            return width;
        },
    };

    public static SimdWidth? ParseWidth(string text) => text.ToUpperInvariant() switch
    {
        "512" => SimdWidth.Bits512,
        "256" => SimdWidth.Bits256,
        "128" => SimdWidth.Bits128,
        "64" or "SCALAR" => SimdWidth.Scalar,
        _ => null,
    };

    /// <summary>Whether there are several cores, and <c>--threads</c> does not hold the process to fewer.</summary>
    public bool MayUseSpareCores(ParseResult parsed) =>
        Environment.ProcessorCount > 1 && (parsed.GetValue(Threads) ?? int.MaxValue) >= Environment.ProcessorCount;

    public NodeOptions Apply(ParseResult parsed, NodeOptions options) =>
        options with { Threads = parsed.GetValue(Threads) ?? options.Threads, Width = parsed.GetValue(Width) ?? options.Width };
}
