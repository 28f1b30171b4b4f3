using Google.Protobuf;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

internal sealed class FilterTally(RegionPlan region) : IMethodTally
{
    /// <summary>The pilot and the repeats.</summary>
    public FilterRuns Likelihood { get; } = new();

    /// <summary>The draws of the parameters, and the filters that give paths.</summary>
    public FilterRuns Paths { get; } = new();

    public List<FilterRunMessage> Repeats => Likelihood.Of(Purpose.Repeats);

    public Action Read(ByteString bytes)
    {
        var message = FilterMessage.Parser.Read(bytes.Memory);
        Messages.Expect(FilterRuns.Fit(message.Likelihood.Concat(message.Paths), region), $"The filters are not those of {region.Name}.");
        return () =>
        {
            Likelihood.Add(message.Likelihood);
            Paths.Add(message.Paths);
        };
    }

    public IMessage Write() => new FilterMessage { Likelihood = { Likelihood.All }, Paths = { Paths.All } };
}
