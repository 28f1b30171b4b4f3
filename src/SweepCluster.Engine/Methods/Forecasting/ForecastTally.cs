using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Forecasting;

internal sealed class ForecastTally(Job job, string region) : IMethodTally
{
    /// <summary>Null until the region's tile has been merged.</summary>
    public RegionForecastMessage? Forecast { get; private set; }

    public Action Read(ByteString bytes)
    {
        var forecast = ForecastTallyMessage.Parser.Read(bytes.Memory).Forecast;
        Messages.Expect(forecast is null || ForecastCodec.Fits(forecast, job), $"The forecast is not that of {region}.");
        return () => Forecast = forecast ?? Forecast;
    }

    public IMessage Write() => new ForecastTallyMessage { Forecast = Forecast };
}
