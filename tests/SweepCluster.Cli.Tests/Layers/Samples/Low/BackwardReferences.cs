namespace SweepCluster.Cli.Tests.Layers.Samples;

internal static class InBody
{
    public static int Value() => Upper.Value();
}

internal static class InLambda
{
    public static Func<int> Value() => () => Upper.Value();
}

internal static class InAsyncMethod
{
    public static async Task<int> ValueAsync()
    {
        await Task.Yield();
        return Upper.Value();
    }
}

internal static class InAsyncIterator
{
    public static async IAsyncEnumerable<int> ValuesAsync()
    {
        await Task.Yield();
        yield return Upper.Value();
    }
}

internal static class InCatch
{
    public static int Value(Func<int> read)
    {
        try
        {
            return read();
        }
        catch (UpperException)
        {
            return 0;
        }
    }
}

internal interface IInSignature
{
    IReadOnlyList<UpperKind> Kinds();
}
