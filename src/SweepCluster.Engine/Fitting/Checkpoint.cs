using Google.Protobuf;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// What one tile of the estimate has worked out so far. A paused tile is resumed by running its code again from the top, which takes
/// next to no time up to where it paused: each loss, test and descent is looked up here by a hash of all that it depends on.
/// </summary>
internal sealed class Checkpoint(TileProgress progress)
{
    private readonly CheckpointMessage known = CheckpointMessage.Parser.Read(progress.State.Memory);

    /// <summary>How many things have been noted, since the tile first began.</summary>
    public long Steps { get; private set; } = progress.Steps;

    public TileProgress Save() => new(Steps, known.ToByteString());

    public double? FindNumber(CheckpointKey key) => known.Numbers.TryGetValue(key.Hash, out var number) ? number : null;

    public DescentMessage? FindDescent(CheckpointKey key) => known.Descents.GetValueOrDefault(key.Hash);

    public void Note(CheckpointKey key, double number)
    {
        known.Numbers[key.Hash] = number;
        Steps++;
    }

    public void Note(CheckpointKey key, DescentMessage descent)
    {
        known.Descents[key.Hash] = descent;
        Steps++;
    }
}

/// <summary>A hash of what is worked out, at which point of which problem.</summary>
internal readonly record struct CheckpointKey(ulong Hash)
{
    public enum Kind
    {
        Loss,
        LossWithSlopes,
        PValue,
        Descent,
    }

    public static CheckpointKey Of(Kind kind, FitProblem problem, double[] position) =>
        new CheckpointKey(0).With((int)kind, problem.Members[0].Index, problem.Members.Count).With(position);

    public CheckpointKey With(params ReadOnlySpan<double> numbers)
    {
        var hash = RandomStream.Mix(Hash + 1);
        foreach (var number in numbers)
        {
            hash = RandomStream.Mix(hash ^ BitConverter.DoubleToUInt64Bits(number)) + 1;
        }

        return new(hash);
    }
}
