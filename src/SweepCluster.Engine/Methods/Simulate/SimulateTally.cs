using Google.Protobuf;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Simulate;

internal sealed class SimulateTally(RegionPlan scenario) : IMethodTally
{
    /// <summary>How many numbers sum up a run.</summary>
    private const int SummaryLength = 4;

    public long Points => Runs.Count;

    /// <summary>Each run's peak, the peak's time, its final size and its R0, by its point.</summary>
    public SortedDictionary<long, double[]> Runs { get; } = [];

    public Action Read(ByteString bytes)
    {
        var message = RunsMessage.Parser.Read(bytes.Memory);
        var fits = message.Points == message.Runs.Count
            && message.Summaries.Count == SummaryLength * message.Runs.Count
            && message.Runs.All(point => point >= 0 && point < scenario.Grid.Combinations);
        Messages.Expect(fits, $"The results do not fit the grid of {scenario.Name}.");
        return () =>
        {
            foreach (var (point, summary) in message.Runs.Zip(message.Summaries.Chunk(SummaryLength)))
            {
                Runs[point] = summary;
            }
        };
    }

    public IMessage Write() =>
        new RunsMessage { Points = Points, Runs = { Runs.Keys }, Summaries = { Runs.Values.SelectMany(summary => summary) } };
}
