using Google.Protobuf;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Forecasting;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>The forecast of each region at each earlier origin, as the forecast method stores it.</summary>
/// <param name="origins">From the earliest.</param>
internal sealed class BacktestTally(IReadOnlyList<EarlierOrigin> origins) : IMethodTally
{
    private readonly Dictionary<string, int> places = origins.Index().ToDictionary(one => one.Item.Key, one => one.Index);
    private readonly SortedDictionary<(int Origin, int Region), EarlierForecastMessage> forecasts = [];

    /// <summary>One for each of its regions, in order.</summary>
    /// <exception cref="InvalidDataException">One is missing.</exception>
    public IEnumerable<ByteString> Of(EarlierOrigin origin)
    {
        for (var region = 0; region < origin.Job.Regions.Count; region++)
        {
            Messages.Expect(forecasts.TryGetValue((places[origin.Key], region), out var stored), "An earlier forecast is missing.");
            yield return stored.Forecast;
        }
    }

    public Action Read(ByteString bytes)
    {
        var read = EarlierForecastsMessage.Parser.Read(bytes.Memory).Forecasts;
        foreach (var one in read)
        {
            Messages.Expect(
                places.TryGetValue(one.Origin, out var place) && one.Region >= 0 && one.Region < origins[place].Job.Regions.Count,
                "A forecast is of no origin and region of this back-test.");
            var forecast = ForecastTallyMessage.Parser.Read(one.Forecast.Memory).Forecast;
            Messages.Expect(forecast is not null && ForecastCodec.Fits(forecast, origins[place].Job), "An earlier forecast is incomplete.");
        }

        return () =>
        {
            foreach (var one in read)
            {
                forecasts[(places[one.Origin], one.Region)] = one;
            }
        };
    }

    public IMessage Write() => new EarlierForecastsMessage { Forecasts = { forecasts.Values } };
}
