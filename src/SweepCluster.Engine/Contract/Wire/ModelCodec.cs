using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Wire;

/// <summary>A model to and from its message.</summary>
internal static class ModelCodec
{
    public static ModelMessage Write(ModelDefinition model) => new ModelMessage
    {
        Name = model.Name,
        About = model.About,
        Time = (int)model.Time,
        Unit = (int)model.Unit,
        WarmUpSteps = model.WarmUpSteps,
        Indices = { model.Indices.Select(Write) },
        Parameters = { model.Parameters.Select(Write) },
        Inputs = { model.Inputs.Select(input => Entry(input.Name, input.About, input.Array)) },
        Lets = { model.Lets.Select(let => Entry(let.Name, let.Formula, let.Array)) },
        States = { model.States.Select(Write) },
        Transitions = { model.Transitions.Select(Write) },
        Outputs = { model.Outputs.Select(Write) },
        Events = { model.Events.Select(Write) },
    }
        .With(model.Step, (m, value) => m.Step = value)
        .With(model.Tolerance, (m, value) => m.Tolerance = value)
        .With(model.MaxSteps, (m, value) => m.MaxSteps = value)
        .With(model.WarmUp, (m, value) => m.WarmUp = value)
        .With(model.Roles.Peak, (m, value) => m.Peak = value)
        .With(model.Roles.Infected, (m, value) => m.Infected = value)
        .With(model.Roles.R0, (m, value) => m.R0 = value)
        .With(model.Roles.Rt, (m, value) => m.Rt = value);

    public static ModelDefinition Read(ModelMessage m) => new()
    {
        Name = m.Name,
        About = m.About,
        Time = (TimeKind)m.Time,
        Unit = (TimeUnit)m.Unit,
        Step = m.HasStep ? m.Step : null,
        Tolerance = m.HasTolerance ? m.Tolerance : null,
        MaxSteps = m.HasMaxSteps ? m.MaxSteps : null,
        WarmUp = m.HasWarmUp ? m.WarmUp : null,
        WarmUpSteps = m.WarmUpSteps,
        Indices = [.. m.Indices.Select(Read)],
        Parameters = [.. m.Parameters.Select(Read)],
        Inputs = [.. m.Inputs.Select(input => new Input(input.Name, input.Text) { Array = IfAny(input.Array) })],
        Lets = [.. m.Lets.Select(let => new Let(let.Name, let.Text) { Array = IfAny(let.Array) })],
        States = [.. m.States.Select(Read)],
        Transitions = [.. m.Transitions.Select(Read)],
        Events = [.. m.Events.Select(Read)],
        Outputs = [.. m.Outputs.Select(Read)],
        Roles = new()
        {
            Peak = m.HasPeak ? m.Peak : null,
            Infected = m.HasInfected ? m.Infected : null,
            R0 = m.HasR0 ? m.R0 : null,
            Rt = m.HasRt ? m.Rt : null,
        },
    };

    private static string? IfAny(string text) => text.Length == 0 ? null : text;

    private static EntryMessage Entry(string name, string text, string? array) => new() { Name = name, Text = text, Array = array ?? "" };

    private static IndexMessage Write(ModelIndex index) => new IndexMessage { Name = index.Name, Groups = { index.Groups } }
        .With(index.Count, (m, value) => m.Count = value)
        .With(index.SameAs, (m, value) => m.SameAs = value);

    private static ModelIndex Read(IndexMessage m) =>
        new(m.Name) { Groups = [.. m.Groups], Count = m.HasCount ? m.Count : null, SameAs = m.HasSameAs ? m.SameAs : null };

    private static ParameterMessage Write(Parameter parameter) => new ParameterMessage { Name = parameter.Name, About = parameter.About }
        .With(parameter.Array, (m, value) => m.Array = value)
        .With(parameter.Default, (m, value) => m.Default = value)
        .With(parameter.Min, (m, value) => m.Min = value)
        .With(parameter.Max, (m, value) => m.Max = value)
        .With(parameter.Above, (m, value) => m.Above = value)
        .With(parameter.Below, (m, value) => m.Below = value);

    private static Parameter Read(ParameterMessage m) => new(m.Name, m.HasDefault ? m.Default : null)
    {
        Min = m.HasMin ? m.Min : null,
        Max = m.HasMax ? m.Max : null,
        Above = m.HasAbove ? m.Above : null,
        Below = m.HasBelow ? m.Below : null,
        Array = IfAny(m.Array),
        About = m.About,
    };

    private static StateMessage Write(State state) => new()
    {
        Name = state.Name,
        Initial = state.Initial,
        Change = state.Change,
        About = state.About,
        CanBeNegative = state.CanBeNegative,
        Array = state.Array ?? "",
    };

    private static State Read(StateMessage m) =>
        new(m.Name, m.Initial, m.Change, m.About) { CanBeNegative = m.CanBeNegative, Array = IfAny(m.Array) };

    private static TransitionMessage Write(Transition transition) =>
        new TransitionMessage { Name = transition.Name, Rate = transition.Rate, About = transition.About, Array = transition.Array ?? "" }
            .With(transition.From, (m, value) => m.From = value)
            .With(transition.To, (m, value) => m.To = value);

    private static Transition Read(TransitionMessage m) =>
        new(m.Name, m.HasFrom ? m.From : null, m.HasTo ? m.To : null, m.Rate) { About = m.About, Array = IfAny(m.Array) };

    private static EventMessage Write(Jump jump) => new EventMessage
    {
        Name = jump.Name,
        At = jump.At,
        Changes = { jump.Changes.Select(change => Entry(change.State, change.Change, change.Array)) },
        About = jump.About,
        Array = jump.Array ?? "",
    }.With(jump.Every, (m, value) => m.Every = value);

    private static Jump Read(EventMessage m) => new(m.Name, m.At, [.. m.Changes.Select(ReadChange)])
    {
        Every = m.HasEvery ? m.Every : null,
        About = m.About,
        Array = IfAny(m.Array),
    };

    private static StateJump ReadChange(EntryMessage m) => new(m.Name, m.Text) { Array = IfAny(m.Array) };

    private static OutputMessage Write(Output output) =>
        new OutputMessage { Name = output.Name, Value = output.Value, About = output.About, Array = output.Array ?? "" }
            .With(output.Initial, (m, value) => m.Initial = value)
            .With(output.Delay, (m, value) => m.Delay = value);

    private static Output Read(OutputMessage m) => new(m.Name, m.Value, m.HasInitial ? m.Initial : null)
    {
        Delay = m.HasDelay ? m.Delay : null,
        About = m.About,
        Array = IfAny(m.Array),
    };
}
