using Google.Protobuf;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods;

/// <summary>A method that can give a forecast its draws. Of a job's methods, the last such one does.</summary>
internal interface IForecaster : IMethod
{
    /// <summary>
    /// What the forecast's tile needs of a region's finished fit, or null if it has none. It reads only what the methods'
    /// <see cref="IMethod.PhasesOfForecast"/> have stored.
    /// </summary>
    IMessage? BriefOfForecast(RegionPlan region, IReadOnlyList<RegionTally> tallies);

    /// <summary>Sets the draft's draws, unless it skips the region or pauses the tile.</summary>
    void AddTo(ForecastDraft draft, ByteString brief);
}
