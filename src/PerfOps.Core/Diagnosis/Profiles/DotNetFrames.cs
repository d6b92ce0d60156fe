using System.Text.RegularExpressions;
using Microsoft.Diagnostics.Tracing.Etlx;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>Turns the stacks of a .NET process into frames that read as its source does.</summary>
internal sealed partial class DotNetFrames(NativeMaps maps)
{
    private readonly Dictionary<CallStackIndex, (IReadOnlyList<ProfileFrame>, bool)> stacks = [];
    private readonly Dictionary<CodeAddressIndex, (ProfileFrame, ProfileFrame?)> addresses = [];
    private readonly Dictionary<string, bool> ownModules = [];

    /// <summary>
    /// "Shop.Orders+&lt;LoadAsync&gt;d__3.MoveNext()" is "Orders.LoadAsync", and so is a lambda in that method. A local
    /// function keeps its own name.
    /// </summary>
    public static string Fold(string fullName)
    {
        var name = DynamicNumber().Replace(WithoutGenerics(fullName.Split('(')[0]), "");
        var generated = name.IndexOf('<');
        if (generated < 0)
        {
            var isConstructor = name.EndsWith("..ctor", StringComparison.Ordinal);
            var parts = name.Split(['.', '+'], StringSplitOptions.RemoveEmptyEntries);
            return isConstructor && parts.Length > 1 ? $"new {parts[^2]}" : string.Join('.', parts.TakeLast(2));
        }

        var type = name[..generated].TrimEnd('.', '+').Split('.', '+')[^1];
        var method = LocalFunction().Match(name) is { Success: true } local ? local : HoldingMethod().Match(name);
        return $"{type}.{(method.Success ? method.Groups[1].Value : name.Split('.')[^1])}";
    }

    /// <summary>"System.Byte[]" is "Byte[]".</summary>
    public static string ShortType(string name)
    {
        var plain = GenericArguments().Replace(name, "");
        return plain[(plain.LastIndexOf('.') + 1)..];
    }

    /// <summary>Whether the user's innermost method is in a call that waits for a lock.</summary>
    public static bool IsAtLock(IReadOnlyList<ProfileFrame> frames) =>
        frames.Reverse().TakeWhile(frame => !frame.IsOwn).LastOrDefault() is { } callee
        && LockCall().IsMatch(callee.Name);

    /// <returns>
    /// The frames from the outermost, and whether the thread is one of the pool's, which serve requests.
    /// </returns>
    public (IReadOnlyList<ProfileFrame> Frames, bool IsOnPool) Of(TraceCallStack stack)
    {
        if (stacks.TryGetValue(stack.CallStackIndex, out var known))
        {
            return known;
        }

        var frames = new List<ProfileFrame>();
        var (isOnPool, isInEarlierTask) = (false, false);
        for (var inner = stack; inner is not null; inner = inner.Caller)
        {
            if (inner.CodeAddress.Method is not { } method)
            {
                continue;
            }

            // A task that ends runs whatever has awaited it, which is no part of its own work.
            isInEarlierTask |= Continuation().IsMatch(method.FullMethodName);
            isOnPool |= method.FullMethodName.Contains("ThreadPoolWorkQueue.Dispatch", StringComparison.Ordinal);
            if (!isInEarlierTask && !Plumbing().IsMatch(method.FullMethodName))
            {
                // A call that was not inlined has left a frame of its own.
                var (frame, callee) = FramesOf(inner.CodeAddress);
                frames.AddRange(callee is null || frames is [.., { IsOwn: true }] ? [frame] : [callee, frame]);
            }
        }

        frames.Reverse();
        stacks[stack.CallStackIndex] = (frames, isOnPool || isInEarlierTask);
        return stacks[stack.CallStackIndex];
    }

    private static string WithoutGenerics(string name) =>
        GenericArguments().Replace(name, "").Replace("[]", "", StringComparison.Ordinal);

    /// <summary>The frame of an address, and that of the one own method which its statement calls.</summary>
    private (ProfileFrame Frame, ProfileFrame? Callee) FramesOf(TraceCodeAddress address)
    {
        if (addresses.TryGetValue(address.CodeAddressIndex, out var known))
        {
            return known;
        }

        var method = address.Method;
        var path = method.MethodModuleFile?.FilePath ?? "";
        if (!IsOwn(path))
        {
            var module = Path.GetFileNameWithoutExtension(path);
            var isCore = module is "" || module.Equals("System.Private.CoreLib", StringComparison.OrdinalIgnoreCase);
            return addresses[address.CodeAddressIndex] = (
                new ProfileFrame(Fold(method.FullMethodName), isCore ? ProfileFrame.Core : module),
                null
            );
        }

        var offset = maps.OffsetAt(address.Address);
        ProfileFrame Own(string name, int token, int at) =>
            new(Fold(name), Library: null, SourceLines.Find(path, token, at));
        return addresses[address.CodeAddressIndex] = (
            Own(method.FullMethodName, method.MethodToken, offset),
            InlinedCalls.Find(path, method.MethodToken, offset) is { } callee
                ? Own(callee.Name, callee.Token, at: -1)
                : null
        );
    }

    // A build leaves the symbols of the user's own projects beside them, and none of its packages.
    private bool IsOwn(string module)
    {
        if (!ownModules.TryGetValue(module, out var isOwn))
        {
            var folder = Path.GetDirectoryName(module);
            var hasSymbols = Directory.Exists(folder) && Directory.EnumerateFiles(folder, "*.pdb").Any();
            isOwn =
                Path.IsPathRooted(module)
                && !KnownLibrary().IsMatch(Path.GetFileName(module))
                && (!hasSymbols || File.Exists(Path.ChangeExtension(module, ".pdb")));
            ownModules[module] = isOwn;
        }

        return isOwn;
    }

    [GeneratedRegex(@"`[0-9]+|\[(?>[^\[\]]+|(?<open>\[)|(?<-open>\]))+(?(open)(?!))\]")]
    private static partial Regex GenericArguments();

    // Each compiled regular expression or expression tree has a method with a number of its own.
    [GeneratedRegex(@"(?<=^dynamicClass\..*)[0-9]+")]
    private static partial Regex DynamicNumber();

    [GeneratedRegex(@"g__(\w+)\|")]
    private static partial Regex LocalFunction();

    [GeneratedRegex(@"<\.?(\w+)>")]
    private static partial Regex HoldingMethod();

    [GeneratedRegex(
        @"^System\.(Runtime\.CompilerServices\..*StateMachineBox"
            + @"|Threading\.Tasks\.(AwaitTaskContinuation|Task\.RunContinuations))"
    )]
    private static partial Regex Continuation();

    [GeneratedRegex(
        @"^System\.(Runtime\.CompilerServices\.(Async|Pooling)"
            + @"|Threading\.(ExecutionContext|ThreadPoolWorkQueue|PortableThreadPool|Thread\.(<?PollGC|StartCallback)))"
    )]
    private static partial Regex Plumbing();

    [GeneratedRegex(
        @"^(Monitor\.(Try|Reliable)?Enter|Lock\.(Try)?Enter|SpinLock\.|SemaphoreSlim\.Wait$"
            + @"|ReaderWriterLock(Slim)?\.(Try)?(Enter|Acquire))"
    )]
    private static partial Regex LockCall();

    [GeneratedRegex(
        @"^(System|Microsoft|Azure|AWSSDK|Google|Grpc|Npgsql|MySql\w*|Pomelo|Oracle|SQLitePCLRaw|Dapper"
            + @"|StackExchange|MongoDB|Newtonsoft|Serilog|NLog|OpenTelemetry|Polly|AutoMapper|MediatR|FSharp\.Core)\.",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex KnownLibrary();
}
