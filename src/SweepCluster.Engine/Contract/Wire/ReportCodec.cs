using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Wire;

/// <summary>A job's settings for its output files, to and from their stored form.</summary>
internal static class ReportCodec
{
    public static ReportMessage Write(ReportOptions report) => new ReportMessage
    {
        Figures = report.Figures,
        Surface = { report.Surface },
        Hub = report.Hub is null ? null : Write(report.Hub),
    }
        .With(report.Histogram?.Parameter, (m, value) => m.HistogramParameter = value)
        .With(report.Histogram?.Value, (m, value) => m.HistogramValue = value);

    public static ReportOptions Read(ReportMessage m) => new()
    {
        Figures = m.Figures,
        Surface = m.Surface,
        Histogram = m.HasHistogramParameter ? new(m.HistogramParameter, m.HistogramValue) : null,
        Hub = m.Hub is null ? null : Read(m.Hub),
    };

    private static HubMessage Write(HubOptions hub) => new HubMessage
    {
        Targets = { hub.Targets.Select(Write) },
        Locations = { hub.Locations.Select(Write) },
        FirstHorizon = hub.FirstHorizon,
        HasWholeValues = hub.HasWholeValues,
    }
        .With(hub.Model, (m, value) => m.Model = value)
        .With(hub.Target, (m, value) => m.Target = value);

    private static HubOptions Read(HubMessage m) => new()
    {
        Model = m.HasModel ? m.Model : null,
        Target = m.HasTarget ? m.Target : null,
        Targets = [.. m.Targets.Select(Read)],
        Locations = [.. m.Locations.Select(Read)],
        FirstHorizon = m.FirstHorizon,
        HasWholeValues = m.HasWholeValues,
    };

    private static NamedText Write(HubName name) => new() { Name = name.Ours, Text = name.Theirs };

    private static HubName Read(NamedText m) => new(m.Name, m.Text);
}
