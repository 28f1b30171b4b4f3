namespace SweepCluster.Inputs;

/// <summary>A user's file cannot be used. The message is the place, then the cause and what to do about it.</summary>
public sealed class InputException(SourcePlace place, string cause) : Exception($"{place}: {cause}")
{
    public InputException(string file, string cause)
        : this(new SourcePlace(file), cause)
    {
    }

    public SourcePlace Place { get; } = place;

    public string Cause { get; } = cause;
}
